package report

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/plots"
)

// The true effect of invented results, and the half-width of their intervals.
const truth, halfWidth = 2, 0.95

func run(t *testing.T, source string, sets ...string) *experiment.Results {
	t.Helper()
	config, err := configs.Builtin().Load(source, sets...)
	if err != nil {
		t.Fatal(err)
	}
	defer config.Close()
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

// A place is where an estimate lies in the results.
type place struct{ cell, design, estimator, replication int }

// invent returns a config's results with other estimates. NaN stands for a failure.
func invent(t *testing.T, config string, estimate func(place) float64) *experiment.Results {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.toml")
	const world = "days = 4\nenvironment = {kind = 'varma', model = 'builtin:favours-at', steps_per_day = 20}\n"
	if err := os.WriteFile(path, []byte(world+config), 0o600); err != nil {
		t.Fatal(err)
	}
	r := run(t, path)
	each(r, func(p place, x *experiment.Estimate) {
		r.Cells[p.cell].Truth = &experiment.Truth{ATE: truth, SE: 0.1, Control: 40}
		ate := estimate(p)
		*x = experiment.Estimate{Status: experiment.OK, ATE: ate, SE: 0.5, Low: ate - halfWidth, High: ate + halfWidth}
		if math.IsNaN(ate) {
			*x = experiment.Estimate{Status: experiment.Failed, Messages: []string{"it broke"}}
		}
	})
	return r
}

func each(r *experiment.Results, visit func(place, *experiment.Estimate)) {
	for i := range r.Cells {
		c := &r.Cells[i]
		for d := range c.Designs {
			for e := range c.Estimators {
				for replication := range c.Replications {
					visit(place{i, d, e, replication}, c.Estimate(d, e, replication))
				}
			}
		}
	}
}

// withMSE returns an estimate whose squared error is 0.9 or 1.1 times the MSE, by turns. Over four
// replications the MSE's standard error is 0.1/√3 of it.
func withMSE(mse float64, p place) float64 {
	return truth + math.Sqrt(mse*(0.9+0.2*float64(p.replication%2)))
}

// with returns a copy of the results with some keys of the report set.
func with(t *testing.T, r *experiment.Results, keys ...string) *experiment.Results {
	t.Helper()
	changed := *r
	for _, key := range keys {
		if err := configs.SetReport(&changed, "report."+key); err != nil {
			t.Fatal(err)
		}
	}
	return &changed
}

// wantText looks for phrases on the terminal, whatever its spaces and line breaks.
func wantText(t *testing.T, r *experiment.Results, phrases ...string) {
	t.Helper()
	var text strings.Builder
	WriteText(&text, r)
	WriteWarnings(&text, r)
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(text.String()), " "), phrase) {
			t.Errorf("the terminal does not say %q:\n%s", phrase, &text)
		}
	}
}

func wantTable(t *testing.T, table display.Table, want ...string) {
	t.Helper()
	var got []string
	for _, row := range append([][]string{table.Header}, table.Rows...) {
		got = append(got, strings.Join(row, " | "))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the table is\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// rendered returns one of the report's figures in a format.
func rendered(t *testing.T, r *experiment.Results, name string, format plots.Format) string {
	t.Helper()
	v := newView(r)
	p := v.page()
	f := p.find(name)
	if f == nil {
		t.Fatal(p.lacks(name))
	}
	data, err := plots.Render(v.styled(f, namesOfFigures(p.figures())), format)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// numbers returns some columns of a figure's CSV, a line for each row, with numbers to four digits.
func numbers(t *testing.T, r *experiment.Results, name, columns string) (lines []string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(rendered(t, r, name, plots.CSV))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		var fields []string
		for column := range strings.FieldsSeq(columns) {
			field := record[slices.Index(records[0], column)]
			if x, err := strconv.ParseFloat(field, 64); err == nil {
				field = fmt.Sprintf("%.4g", math.Round(x*1e9)/1e9)
			}
			fields = append(fields, field)
		}
		lines = append(lines, strings.Join(fields, " "))
	}
	return lines
}

func wantNumbers(t *testing.T, r *experiment.Results, name, columns string, want ...string) {
	t.Helper()
	if got := numbers(t, r, name, columns); !slices.Equal(got, want) {
		t.Errorf("%s has %q for %s, want %q", name, got, columns, want)
	}
}
