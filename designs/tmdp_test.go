package designs

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/switchbench/switchbench/estimate"
)

// A cyclicWorld has noise of SD 3 when treated and 1 under control, on top of a jagged daily cycle
// that differs by arm. Its state has a cycle too, and a level that is drawn each morning.
type cyclicWorld struct {
	rng         *rand.Rand
	steps, t    int
	level       float64
	levelEffect float64 // on the outcome
}

func (w *cyclicWorld) cycle() float64 { return 100 * math.Sin(float64(w.t%w.steps*(w.t%w.steps))) }

func (w *cyclicWorld) State() []float64 {
	if w.t%w.steps == 0 {
		w.level = w.rng.NormFloat64()
	}
	return []float64{w.level, w.cycle() + w.rng.NormFloat64()}
}

func (w *cyclicWorld) Step(arm estimate.Arm) ([]float64, error) {
	y := 1e6 + w.cycle()*float64(5-arm) + w.levelEffect*w.level + w.rng.NormFloat64()*float64(2+arm)
	w.t++
	return []float64{y}, nil
}

// meanChance returns TMDP's mean chance of treating in the second half of some experiments.
func meanChance(t *testing.T, trial Trial, levelEffect float64, runs int) float64 {
	t.Helper()
	trial.Series, trial.Rand = []string{"y"}, rand.New(rand.NewPCG(1, 2))
	var log Log
	sum, count := 0.0, 0.0
	for range runs {
		if err := log.Run(TMDP{}, trial, &cyclicWorld{rng: trial.Rand, steps: trial.StepsPerDay, levelEffect: levelEffect}); err != nil {
			t.Fatal(err)
		}
		for i := trial.Steps() / 2; i < trial.Steps(); i += trial.StepsPerDay {
			sum += 0.5 + float64(log.Arms[i])*(log.Probabilities[i]-0.5)
			count++
		}
	}
	return sum / count
}

func TestTMDPDoesNotTakeTheDailyCycleForNoise(t *testing.T) {
	for _, c := range []struct{ days, steps, runs int }{{400, 1, 10}, {200, 2, 10}, {48, 20, 10}, {16, 48, 10}, {28, 1440, 1}} {
		for _, state := range [][]string{nil, {"level", "cycle"}} {
			for _, fresh := range []bool{false, true} {
				trial := Trial{Days: c.days, StepsPerDay: c.steps, FreshDays: fresh, State: state}
				got := meanChance(t, trial, 0, c.runs)
				if math.Abs(got-0.75) > 0.015 {
					t.Errorf("%d days of %d steps, state %v, fresh %t: treats with chance %.3f, want 0.75", c.days, c.steps, state, fresh, got)
				}
			}
		}
	}
}

// The morning's level foretells the whole of a fresh day, so it is no part of any step's error.
func TestTMDPKnowsHowMuchOfAFreshDayIsLeft(t *testing.T) {
	trial := Trial{Days: 100, StepsPerDay: 20, FreshDays: true, State: []string{"level", "cycle"}}
	if got := meanChance(t, trial, 10, 5); math.Abs(got-0.75) > 0.015 {
		t.Errorf("treats with chance %.3f, want 0.75", got)
	}
}

// The twin gives each step of the day a column of its own, and solves Σ instrument·error = 0 at once.
func TestTimedValuesAgreeWithTheDirectEquations(t *testing.T) {
	const steps, terms = 4, 5
	for _, fresh := range []bool{false, true} {
		trial := Trial{Days: 60, StepsPerDay: steps, FreshDays: fresh, Series: []string{"y"}, State: []string{"s"}, Rand: rand.New(rand.NewPCG(1, 1))}
		var log Log
		if err := log.Run(AD{}, trial, newCheckMarket(trial, 1)); err != nil {
			t.Fatal(err)
		}
		log.Rows[8][0], log.Rows[13][0] = math.NaN(), math.NaN()
		past := &Past{Arms: log.Arms[:236], Y: log.Rows[:236], States: log.States[:237]}
		values := newTimedValues(trial, past)
		if !values.update(past) {
			t.Fatal("59 days should be enough")
		}

		phi := func(i, step int) [terms]float64 {
			x, part := values.at(log.States[i], 0), float64(step)/steps
			switch {
			case fresh && step == steps:
				return [terms]float64{}
			case fresh:
				return [terms]float64{x, x * x, x * x * x, x * part, x * part * part}
			}
			return [terms]float64{x, x * x, x * x * x, x * math.Sin(2*math.Pi*part), x * math.Cos(2*math.Pi*part)}
		}
		var instruments, regressors, rewards []float64
		for i, arm := range past.Arms {
			if arm != estimate.Treated || math.IsNaN(past.Y[i][0]) {
				continue
			}
			var dummies [steps]float64
			dummies[i%steps] = 1
			instruments, regressors = append(instruments, dummies[:]...), append(regressors, dummies[:]...)
			next := phi(i+1, i%steps+1)
			for j, now := range phi(i, i%steps) {
				instruments, regressors = append(instruments, now), append(regressors, now-next[j])
			}
			rewards = append(rewards, past.Y[i][0])
		}
		n := len(rewards)
		_, errors := solveDirectly(t, mat.NewDense(n, steps+terms, instruments), mat.NewDense(n, steps+terms, regressors), rewards)
		if got, want := values.arms[1].errorVariance(), mat.Dot(errors, errors)/float64(n-steps); math.Abs(got-want) > 1e-3 {
			t.Errorf("fresh %t: the errors' variance is %g, want %g", fresh, got, want)
		}
	}
}

func BenchmarkTMDP(b *testing.B) {
	for _, steps := range []int{20, 1440} {
		b.Run(fmt.Sprint(steps, " steps a day"), func(b *testing.B) {
			trial := Trial{Days: 50, StepsPerDay: steps, Series: []string{"y"}, State: []string{"a", "b"}, Rand: rand.New(rand.NewPCG(1, 1))}
			var log Log
			for b.Loop() {
				if err := log.Run(TMDP{}, trial, newCheckMarket(trial, 1)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
