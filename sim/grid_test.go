package sim_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/reference"
	"github.com/switchbench/switchbench/sim"
)

func Example() {
	env, _ := sim.DefaultGrid().Build(1)
	market, _ := env.NewMarket()
	_ = market.Reset(7, 1)
	fmt.Println(env.Layout().Series, market.State()[1], "idle drivers")
	row, _ := market.Step(estimate.Treated)
	fmt.Println(len(row) - len(env.Layout().Covariates))
	// Output:
	// [income orders drivers] 50 idle drivers
	// 3
}

func newMarket(tb testing.TB, g sim.Grid) sim.Market {
	tb.Helper()
	env, err := g.Build(1)
	if err != nil {
		tb.Fatal(err)
	}
	m, err := env.NewMarket()
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// run returns a row for each step: the state before it, and then what it yielded.
func run(tb testing.TB, m sim.Market, seed uint64, days int, arm estimate.Arm) (rows [][]float64) {
	tb.Helper()
	if err := m.Reset(seed, days); err != nil {
		tb.Fatal(err)
	}
	for range 20 * days {
		state := slices.Clone(m.State())
		row, err := m.Step(arm)
		if err != nil {
			tb.Fatal(err)
		}
		rows = append(rows, append(state, row...))
	}
	return rows
}

func column(rows [][]float64, j, first, stride int) (values []float64) {
	for t := first; t < len(rows); t += stride {
		values = append(values, rows[t][j])
	}
	return values
}

func effect(t *testing.T, m sim.Market) float64 {
	mean := func(arm estimate.Arm) float64 { return stat.Mean(column(run(t, m, 2, 5000, arm), 2, 0, 1), nil) }
	return mean(estimate.Treated) - mean(estimate.Control)
}

func readReference(t *testing.T, name string) (labels []string, numbers [][]float64) {
	data, err := os.ReadFile(reference.Path(t, "reference/"+name))
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		row := make([]float64, len(record))
		for j, text := range record {
			row[j], _ = strconv.ParseFloat(text, 64)
		}
		labels, numbers = append(labels, record[0]), append(numbers, row)
	}
	return labels, numbers
}

func TestGridAgreesWithTheAuthorsSimulator(t *testing.T) {
	g := sim.DefaultGrid()
	g.Values = dispatch.NewValues(g.Horizon())
	_, values := readReference(t, "grid-values.csv")
	for _, v := range values {
		g.Values.Set(g.Square().At(int(v[0]), int(v[1])), int(v[2]), v[3])
	}
	m := newMarket(t, g)
	if ate := effect(t, m); math.Abs(ate-2.24) > 0.05 {
		t.Errorf("the ATE is %.3f, want 2.24 ± 0.05", ate)
	}
	logs := map[string][][]float64{"distance": run(t, m, 3, 5000, estimate.Control), "mdp": run(t, m, 3, 5000, estimate.Treated)}
	policies, steps := readReference(t, "grid-steps.csv")
	worst := 0.0
	for i, want := range steps {
		for k, j := range []int{2, 0, 1} { // income, orders before, drivers before
			mean, sd := stat.MeanStdDev(column(logs[policies[i]], j, int(want[1]), 20), nil)
			z := math.Abs(mean-want[2+k]) / (math.Hypot(want[5+k], sd/math.Sqrt(5000)) + 1e-12)
			if worst = max(worst, z); z > 4 {
				t.Errorf("%s, step %g, series %d: mean %.3f, want %.3f ± %.3f", policies[i], want[1], k, mean, want[2+k], want[5+k])
			}
		}
	}
	t.Logf("the largest of 120 differences is %.1f standard errors", worst)
}

func TestLearnedValuesGiveThePublishedEffect(t *testing.T) {
	if ate := effect(t, newMarket(t, sim.DefaultGrid())); ate < 2.1 || ate > 2.3 {
		t.Errorf("the ATE is %.3f, want 2.1 to 2.3", ate)
	}
}

func TestTheForecastExplainsMostOfADaysIncome(t *testing.T) {
	rows := run(t, newMarket(t, sim.DefaultGrid()), 4, 1000, estimate.Control)
	var incomes []float64
	for day := range slices.Chunk(column(rows, 2, 0, 1), 20) {
		incomes = append(incomes, stat.Mean(day, nil))
	}
	if r2 := stat.RSquaredFrom(column(rows, len(rows[0])-1, 0, 20), incomes, nil); r2 < 0.7 {
		t.Errorf("on new days the forecast has R² = %.2f, want over 0.7", r2)
	}
}

func TestArmsShareTheirOrdersAndReplayExactly(t *testing.T) {
	g := sim.DefaultGrid()
	g.LearningDays, g.Closing = 100, "next-day"
	m := newMarket(t, g)
	control, treated, again := run(t, m, 5, 10, estimate.Control), run(t, m, 5, 10, estimate.Treated), run(t, m, 5, 10, estimate.Control)
	for i, row := range control {
		if !slices.Equal(row, again[i]) || !slices.Equal(row[5:], treated[i][5:]) {
			t.Fatalf("step %d: control %v, again %v, treated %v", i, row, again[i], treated[i])
		}
		if i > 0 && !slices.Equal(row[:2], control[i-1][3:5]) {
			t.Fatalf("step %d sees %v, but the step before reported %v", i, row[:2], control[i-1][3:5])
		}
	}
}

func TestADayClosesOnItsOwnState(t *testing.T) {
	g := sim.DefaultGrid()
	g.LearningDays = 1
	rows := run(t, newMarket(t, g), 5, 2, estimate.Control)
	if closing, opening := rows[19][4], rows[20][1]; closing > 40 || opening != 50 {
		t.Errorf("%g drivers are idle at the close and %g next morning, want few and then 50", closing, opening)
	}
}

// With drivers to spare and no limit on pickups, every order is served in the step that it is placed.
func TestAnAmpleFleetEarnsAllThatIsRequested(t *testing.T) {
	g := sim.DefaultGrid()
	g.Drivers, g.Radius, g.LearningDays = 130, 16, 5
	rows := run(t, newMarket(t, g), 1, 3, estimate.Treated)
	for day := range slices.Chunk(rows, 20) {
		income, orders := 0.0, 0.0
		for _, row := range day {
			income, orders = income+row[2], orders+row[0]
		}
		if requested := day[0][5]; income != requested || orders != 100 {
			t.Errorf("%g orders earned %g, want 100 that earn %g", orders, income, requested)
		}
	}
}

func TestBuildNamesTheImpossibleSetting(t *testing.T) {
	for key, spoil := range map[string]func(*sim.Grid){
		"drivers":       func(g *sim.Grid) { g.Drivers = 0 },
		"gamma":         func(g *sim.Grid) { g.Gamma = math.NaN() },
		"peak.2.weight": func(g *sim.Grid) { g.Peaks[1].Weight = -1 },
		"patience.min":  func(g *sim.Grid) { g.Patience.Min = 6 },
		"values": func(g *sim.Grid) {
			g.Values = dispatch.NewValues(dispatch.Horizon{Cells: 1, Steps: 1, TicksPerStep: 1})
		},
		"peak": func(g *sim.Grid) { g.Peaks = nil },
	} {
		g := sim.DefaultGrid()
		spoil(&g)
		if _, err := g.Build(1); err == nil || !strings.HasPrefix(err.Error(), key+":") {
			t.Errorf("a bad %s gave the error %v", key, err)
		}
	}
}

// BenchmarkGridDay runs days that alternate between the arms, drawing the orders as it goes.
func BenchmarkGridDay(b *testing.B) {
	m := newMarket(b, sim.DefaultGrid())
	run(b, m, 1, 200, estimate.Treated)
	arm := estimate.Control
	b.ReportAllocs()
	for b.Loop() {
		for range 20 {
			if _, err := m.Step(arm); err != nil {
				b.Fatal(err)
			}
		}
		arm = -arm
	}
}
