package report

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/foldertest"
)

func results(t *testing.T, sets ...string) *experiment.Results {
	t.Helper()
	config, err := configs.Builtin().Load("paper-table3", append(sets, "replications=6", "days=10", "pilot.days=10")...)
	if err != nil {
		t.Fatal(err)
	}
	study, err := config.Study()
	if err != nil {
		t.Fatal(err)
	}
	r, err := experiment.Run(t.Context(), study, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestPooledTablesAverageTheirCells(t *testing.T) {
	r := results(t)
	var at, ad experiment.Number // in the first city, over its four lifts
	for _, row := range r.Rows()[:4*8] {
		switch row.Design {
		case "AT":
			at += row.MSE / 4
		case "AD":
			ad += row.MSE / 4
		}
	}
	sections := sectionsOf(r)
	want := fmt.Sprintf("[AT %s ± ", display.Number(at))
	if got := fmt.Sprint(sections[0].Tables[0].Rows); len(sections) != 2 || !strings.Contains(got, want) || !strings.Contains(got, display.Number(at-ad)+" ± ") {
		t.Errorf("the first of %d tables is %s, want AT at %g and %g from AD", len(sections), got, at, at-ad)
	}
}

func TestEachSweptKeyGetsAFigure(t *testing.T) {
	r, dir := results(t, "environment.data=builtin:stand-in-city-2", "sweep.design.switch.block=[2, 12]"), t.TempDir()
	if err := Publish(dir, r); err != nil {
		t.Fatal(err)
	}
	if files, _ := filepath.Glob(filepath.Join(dir, "figures", "sweep-*")); len(files) != 2*3 {
		t.Errorf("the figures of the sweep are %q", files)
	}
	before := foldertest.Take(t, dir)
	for _, key := range []string{"", r.Presentation.AverageOver} {
		if r.Presentation.AverageOver = key; Publish(dir, r) != nil {
			t.Fatal("the report could not be drawn again")
		}
	}
	before.Check(t, foldertest.Take(t, dir))
	if names := groupsOf(r, "design.switch.block")[0].designs; names[3] != "Switch-*" {
		t.Errorf("across block lengths the designs are called %q", names)
	}
}

func TestWilsonInterval(t *testing.T) {
	if i := wilson(0.8, 10); math.Abs(i.Low-0.4902) > 1e-4 || math.Abs(i.High-0.9433) > 1e-4 {
		t.Errorf("8 of 10 gives [%.4f, %.4f], want the tabulated [0.4902, 0.9433]", i.Low, i.High)
	}
}
