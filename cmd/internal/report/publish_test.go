package report

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/plots"
)

func smallSweep(t *testing.T) *experiment.Results {
	return invent(t, threeDesigns+"sweep.days = [3, 4]", func(p place) float64 { return withMSE(float64(1+p.cell+p.design), p) })
}

func publish(t *testing.T, dir string, r *experiment.Results) {
	t.Helper()
	if err := Publish(dir, r); err != nil {
		t.Fatal(err)
	}
}

func save(t *testing.T, dir, text string, names ...string) {
	t.Helper()
	for _, name := range names {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func wantFigures(t *testing.T, dir, want string) {
	t.Helper()
	files, err := os.ReadDir(filepath.Join(dir, "figures"))
	var names []string
	for _, f := range files[1:] { // The first is the ledger.
		names = append(names, f.Name())
	}
	if got := strings.Join(names, " "); err != nil || got != want {
		t.Errorf("the figures are %s (%v), want %s", got, err, want)
	}
}

func TestOnlyTheReportsOwnStaleFiguresAreRemoved(t *testing.T) {
	const curves = "sweep-days.csv sweep-days.pdf sweep-days.png sweep-days.svg"
	r, dir := smallSweep(t), t.TempDir()
	// The first release listed its figures only on its page.
	save(t, dir, `<img src="" alt="Figure: ranking-days-3">`, "report.html")
	save(t, dir, "old", "figures/ranking-days-3.png", "figures/ranking-days-3.svg", "figures/ranking-days-3.pdf")
	save(t, dir, "mine", "figures/violin-final.png", "figures/violin-final.svg", "figures/violin-final.pdf", "figures/ranking-days-3.csv")
	const mine = " violin-final.pdf violin-final.png violin-final.svg"
	publish(t, dir, r)
	wantFigures(t, dir, "rank-days.csv rank-days.pdf rank-days.png rank-days.svg ranking-days-3.csv "+curves+mine)

	save(t, dir, "retouched", "figures/rank-days.svg")
	publish(t, dir, with(t, r, "designs=AD"))
	wantFigures(t, dir, "rank-days.svg ranking-days-3.csv "+curves+mine)
}

func TestWhatIsAmissInAPresentationIsKept(t *testing.T) {
	dir := t.TempDir()
	publish(t, dir, with(t, smallSweep(t), "designs=AD", "names.AD=Сутки", "figure.violin.title=A"))
	page, err := os.ReadFile(filepath.Join(dir, PageFile))
	for _, want := range []string{"this report has no figure named", "pdfLaTeX lacks characters such as [С у т к и]"} {
		if !strings.Contains(strings.Join(DrawingWarnings(dir), "\n"), want) || !strings.Contains(string(page), want) {
			t.Errorf("the warnings %q, or the page (%v), do not say %q", DrawingWarnings(dir), err, want)
		}
	}
}

func TestADesignKeepsItsColour(t *testing.T) {
	r := with(t, smallSweep(t), "cells=true")
	colours := func(r *experiment.Results, figure string) []string {
		found := regexp.MustCompile(`#[0-9a-f]{6}`).FindAllString(strings.ToLower(rendered(t, r, figure, plots.SVG)), -1)
		// The first three of Okabe and Ito's colours, and one that is chosen below.
		known := []string{"#0072b2", "#d55e00", "#009e73", "#123456"}
		found = slices.DeleteFunc(found, func(c string) bool { return !slices.Contains(known, c) })
		return slices.Compact(slices.Sorted(slices.Values(found)))
	}
	for _, figure := range []string{"sweep", "ranking", "coverage", "violin"} {
		if got := colours(with(t, r, "designs=UR", "names.UR=Coin"), figure); !slices.Contains(got, "#009e73") || slices.Contains(got, "#0072b2") {
			t.Errorf("alone in %s, the third design has the colours %q", figure, got)
		}
		if got := colours(with(t, r, "designs=['UR','Fixed-5']", "colours.UR=#123456"), figure); !slices.Contains(got, "#123456") || !slices.Contains(got, "#0072b2") || slices.Contains(got, "#009e73") {
			t.Errorf("reordered in %s, the designs have the colours %q", figure, got)
		}
	}
}

func TestTheMostParticularSettingWins(t *testing.T) {
	r := with(t, smallSweep(t), "cells=true", "units=cm", "width=12.7", "height=10.16", "titles=false", "label=Loss", "max=50",
		"figure.violin={width=15.24, title='Spread', scale='log', min=0.01}", "figure.violin-mean-difference-days-4={units='pt', width=300, y_label='Y', font_size=12}",
		"figure.sweep={x_label='Length', x_max=9}")
	for figure, wants := range map[string][]string{
		"ranking":                       {`width="360pt" height="288pt"`, ">Loss<", ">50<", "!by design and estimator</text>", "!>mean-difference<"},
		"coverage":                      {`width="360pt"`, "!>Loss<", "!>50<"},
		"sweep":                         {">Length<", ">Loss<", ">8<"},
		"violin-mean-difference-days-3": {`width="432pt" height="288pt"`, ">Spread</text>", ">Loss", ">0.01<"},
		"violin-mean-difference-days-4": {`width="300pt" height="288pt"`, ">Spread</text>", ">Y", "font-size:12px"},
	} {
		svg := rendered(t, r, figure, plots.SVG)
		for _, want := range wants {
			if text, isBarred := strings.CutPrefix(want, "!"); strings.Contains(svg, text) == isBarred {
				t.Errorf("%s fails %s", figure, want)
			}
		}
	}
}

func TestThePageOpensAsAskedAndExplainsEachHeading(t *testing.T) {
	p := newView(with(t, twoDesigns(t), "opening=['coverage', 'violin', 'heat-map']")).page()
	for _, f := range p.figures() {
		f.svg = []byte("<svg/>")
	}
	var text strings.Builder
	if err := p.write(&text); err != nil {
		t.Fatal(err)
	}
	page := text.String()
	order := regexp.MustCompile(`Figure: [-a-z]+|<table`).FindAllString(page, -1)
	if got := strings.Join(order, ", "); !strings.HasPrefix(got, "Figure: coverage, Figure: violin-mean-difference, <table, Figure: ranking, <table, Figure: bias-variance, Figure: schedules") {
		t.Errorf("the page has %s", got)
	}
	for _, heading := range regexp.MustCompile(`<th [^>]*>([^<]*)`).FindAllStringSubmatch(page, -1) {
		if heading[1] != "Design" && !strings.Contains(page, "<dt>"+heading[1]+"</dt>") {
			t.Errorf("%s is not explained", heading[1])
		}
	}
}
