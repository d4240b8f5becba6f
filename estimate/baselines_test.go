package estimate_test

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"strconv"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/reference"
)

// baseline reads one of the reference logs as a single day, and its answers into the given struct.
func baseline[T any](t *testing.T, name string, answers *T) (*estimate.Series, map[string][]float64) {
	t.Helper()
	file, err := os.Open(reference.Path(t, "reference/baselines/"+name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	columns := map[string][]float64{}
	for _, row := range rows[1:] {
		for j, text := range row {
			value, err := strconv.ParseFloat(text, 64)
			if err != nil {
				t.Fatal(err)
			}
			columns[rows[0][j]] = append(columns[rows[0][j]], value)
		}
	}
	data, err := os.ReadFile(reference.Path(t, "reference/baselines/answers.json"))
	var all map[string]json.RawMessage
	if err != nil || json.Unmarshal(data, &all) != nil || json.Unmarshal(all[name], answers) != nil {
		t.Fatalf("the answers for %s cannot be read: %v", name, err)
	}
	var arms []estimate.Arm
	for _, z := range columns["arm"] {
		arms = append(arms, estimate.Arm(2*z-1))
	}
	return logOf(len(arms), arms, nil, columns["y"]), columns
}

func TestBurnInReference(t *testing.T) {
	var want map[string]json.RawMessage
	s, _ := baseline(t, "burn-in.input.csv", &want)
	answer := func(group, key string) float64 {
		var values map[string]float64
		if err := json.Unmarshal(want[group], &values); err != nil {
			t.Fatal(err)
		}
		return values[key]
	}
	for b := range 4 {
		near(t, "the estimate", mustEstimate(t, estimate.BlockBurnIn{Block: 6, BurnIn: &b}, s).ATE, answer("block-burn-in", strconv.Itoa(b)))
	}
	near(t, "the standard error", mustEstimate(t, estimate.BlockBurnIn{Block: 6, BurnIn: new(2)}, s).SE, answer("block-burn-in, 2", "se"))
	s.Randomisation.Probabilities = coinsEvery(6, s.Len())
	corrected := mustEstimate(t, estimate.BlockBurnIn{BurnIn: new(2), Correct: true}, s)
	near(t, "the corrected estimate", corrected.ATE, answer("block-burn-in, 2", "corrected"))
	near(t, "its standard error", corrected.SE, answer("block-burn-in, 2", "corrected_se"))

	s.FreshDays = true // which shortens the first steps' windows
	const weighted = "2 lags, the first steps kept with shortened windows"
	near(t, "Horvitz-Thompson", mustEstimate(t, estimate.HorvitzThompson{Lags: 2}, s).ATE, answer(weighted, "horvitz-thompson"))
	near(t, "Hájek", mustEstimate(t, estimate.HorvitzThompson{Lags: 2, Hajek: true}, s).ATE, answer(weighted, "hajek"))
}

func TestMarkovReference(t *testing.T) {
	var want struct {
		Gradients map[int]struct{ ATE, SE float64 } `json:"policy-gradient"`
		Q         float64                           `json:"differences-in-q"`
		LSTD      map[string][2]float64
	}
	s, columns := baseline(t, "markov.input.csv", &want)
	s.Randomisation.Probabilities = coinsEvery(1, s.Len())
	for _, name := range []string{"s1", "s2"} {
		s.State = append(s.State, estimate.Column{Name: name, Values: columns[name]})
		s.FinalState = append(s.FinalState, columns[name+"_next"][s.Len()-1])
	}
	for _, lags := range []int{0, 1, 3, 10} {
		r := mustEstimate(t, estimate.PolicyGradient{Lags: lags}, s)
		near(t, "the policy gradient", r.ATE, want.Gradients[lags].ATE)
		near(t, "its standard error", r.SE, want.Gradients[lags].SE)
	}
	near(t, "Differences-in-Q", mustEstimate(t, estimate.DifferencesInQ{Season: estimate.SeasonStep}, s).ATE, want.Q)
	for _, degree := range []int{1, 3} {
		values := want.LSTD["degree "+strconv.Itoa(degree)]
		near(t, "LSTD", mustEstimate(t, estimate.LSTD{Degree: degree}, s).ATE, values[1]-values[0])
	}
}

func TestBojinovReference(t *testing.T) {
	var want struct {
		ATE   float64
		Bound float64 `json:"variance_bound"`
	}
	s, columns := baseline(t, "bojinov-ht.input.csv", &want)
	for _, coin := range columns["coin"] {
		s.Randomisation.Probabilities = append(s.Randomisation.Probabilities, 1-coin/2)
	}
	r := mustEstimate(t, estimate.HorvitzThompson{Lags: 2, Bound: true}, s)
	near(t, "the estimate", r.ATE, want.ATE)
	near(t, "the bound", r.SE*r.SE, want.Bound)
}
