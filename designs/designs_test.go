package designs_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
)

func Example() {
	var log designs.Log
	trial := designs.Trial{Days: 2, StepsPerDay: 6, Rand: rand.New(rand.NewPCG(1, 1))}
	if err := log.Run(designs.Switch{Block: 2}, trial, nil); err != nil {
		fmt.Println(err)
	}
	fmt.Println(log.Probabilities)
	// Output: [0.5 1 1 1 0.5 1 0.5 1 0.5 1 1 1]
}

func trial(days, stepsPerDay int, noise ...float64) designs.Trial {
	return designs.Trial{
		Days: days, StepsPerDay: stepsPerDay, Rand: rand.New(rand.NewPCG(1, 2)),
		Pilot: func() (designs.Pilot, error) { return designs.Pilot{Noise: noise}, nil },
	}
}

func run(t *testing.T, d designs.Design, trial designs.Trial, world designs.World) *designs.Log {
	t.Helper()
	log := new(designs.Log)
	if err := log.Run(d, trial, world); err != nil {
		t.Fatal(err)
	}
	return log
}

// pattern spells a schedule with "a" for its first arm and "b" for the other, a word for each day.
func pattern(arms []estimate.Arm, stepsPerDay int) string {
	var b strings.Builder
	for t, arm := range arms {
		if t > 0 && t%stepsPerDay == 0 {
			b.WriteByte(' ')
		}
		b.WriteByte("b a"[1+arm*arms[0]])
	}
	return b.String()
}

func TestPatterns(t *testing.T) {
	for _, c := range []struct {
		design designs.Design
		noise  []float64
		want   string
	}{
		{designs.AT{}, nil, "abab abab abab abab"},
		{designs.AT{FlipDaily: true}, nil, "abab baba abab baba"},
		{designs.AD{}, nil, "aaaa bbbb aaaa bbbb"},
		{designs.CO{}, []float64{2, -1}, "aaaa bbbb aaaa bbbb"},
		{designs.CO{Restart: designs.RestartHalves}, []float64{2, -1}, "aaaa aaaa bbbb bbbb"},
		{designs.CO{}, []float64{2, 1}, "abab baba abab baba"},
		{designs.RL{}, []float64{2, -1}, "aaaa bbbb aaaa bbbb"},
		{designs.RL{}, []float64{2, 0, 1}, "aabb bbaa aabb bbaa"},
		{designs.RL{Restart: designs.RestartNever}, []float64{2, -0.1, 0, 1}, "aaab bbaa abbb aaab"},
		{designs.Schedule{Arms: []estimate.Arm{1, 1, -1}, Repeat: true}, nil, "aaba abaa baab aaba"},
	} {
		if got := pattern(run(t, c.design, trial(4, 4, c.noise...), nil).Arms, 4); got != c.want {
			t.Errorf("%#v with noise %v: %s, want %s", c.design, c.noise, got, c.want)
		}
	}
}

func TestAFixedFirstArmLeavesNothingToChance(t *testing.T) {
	for _, c := range []struct {
		design designs.Design
		want   string
	}{
		{designs.AT{First: designs.FirstControl}, "[-1 1 -1 1]"},
		{designs.AT{First: designs.FirstTreated, FlipDaily: true}, "[1 -1 -1 1]"},
		{designs.AD{First: designs.FirstControl}, "[-1 -1 1 1]"},
		{designs.AD{First: designs.FirstTreated}, "[1 1 -1 -1]"},
	} {
		log := run(t, c.design, trial(2, 2), nil)
		if got := fmt.Sprint(log.Arms); got != c.want || len(tosses(log)) > 0 {
			t.Errorf("%#v: %s with coins at %v, want %s with none", c.design, got, tosses(log), c.want)
		}
		if got := designs.TraitsOf(c.design); got != (designs.Traits{Blind: true}) {
			t.Errorf("%#v has the traits %+v, want blind and not fair", c.design, got)
		}
	}
}

func tosses(log *designs.Log) (steps []int) {
	for t, p := range log.Probabilities {
		if p < 1 {
			steps = append(steps, t+1)
		}
	}
	return steps
}

func TestWhereCoinsAreTossed(t *testing.T) {
	for _, c := range []struct {
		design designs.Design
		steps  int
		want   string
	}{
		{designs.Switch{Block: 3}, 12, "[1 7]"},
		{designs.Switch{Block: 3}, 20, "[1 7 10 13]"},
		{designs.Switch{Block: 3}, 21, "[1 7 10 13 16]"},
		{designs.FixedBlock{Block: 3}, 8, "[1 4 7]"},
		{designs.UR{}, 3, "[1 2 3]"},
	} {
		if got := fmt.Sprint(tosses(run(t, c.design, trial(1, c.steps), nil))); got != c.want {
			t.Errorf("%#v over %d steps tosses at %s, want %s", c.design, c.steps, got, c.want)
		}
	}
	lengths := map[int]bool{}
	steps := tosses(run(t, designs.RandomBlock{Block: 4}, trial(1, 1000), nil))
	for i := 1; i < len(steps); i++ {
		lengths[steps[i]-steps[i-1]] = true
	}
	if got := fmt.Sprint(lengths); got != "map[2:true 3:true 4:true 5:true 6:true]" {
		t.Errorf("blocks about 4 long have the lengths %s", got)
	}
}

func TestUnsuitableSettingsAreRefused(t *testing.T) {
	for _, d := range []designs.Design{
		designs.Switch{}, designs.Switch{Block: 5}, designs.Markov{Alpha: 2}, designs.CO{Restart: "weekly"},
		designs.Alternating{}, designs.Balanced{}, designs.Mirrored{Block: 2}, designs.AD{First: "heads"},
		designs.Schedule{}, designs.Schedule{Arms: []estimate.Arm{1}},
	} {
		if err := new(designs.Log).Run(d, trial(4, 4), nil); err == nil {
			t.Errorf("%#v ran", d)
		}
	}
}

func TestAFailedPilotGivesCoinsAndAWarning(t *testing.T) {
	tr := trial(3, 4)
	tr.Pilot = func() (designs.Pilot, error) { return designs.Pilot{}, errors.New("too short") }
	tr.Refit = func(past *designs.Past) (varma.Noise, error) {
		if past.Day < 2 {
			return nil, errors.New("too short")
		}
		return varma.Noise{2, -1}, nil
	}
	log := run(t, designs.RL{Refit: designs.RefitDaily}, tr, nil)
	if got := fmt.Sprint(tosses(log)); got != "[1 2 3 4 5 6 7 8]" || len(log.Warnings) != 2 {
		t.Errorf("coins at %s with warnings %q; want coins until the refit of the third morning", got, log.Warnings)
	}
}

// noisyWorld has a state that says nothing, and an outcome whose mean and spread depend on the arm.
type noisyWorld struct {
	rng   *rand.Rand
	state []float64
	yield func(arm estimate.Arm, state, noise float64) float64
}

func (w *noisyWorld) State() []float64 { return w.state }

func (w *noisyWorld) Step(arm estimate.Arm) ([]float64, error) {
	y := w.yield(arm, w.state[0], w.rng.NormFloat64())
	w.state[0] = float64(2*w.rng.IntN(2) - 1)
	return []float64{y}, nil
}

// treatedChance returns the design's mean chance of treating, by the sign of the state, at the
// choices in the last quarter of a long experiment.
func treatedChance(t *testing.T, d designs.Design, stepsPerDay int, yield func(estimate.Arm, float64, float64) float64) (low, high float64) {
	tr := trial(4000, stepsPerDay)
	tr.Series, tr.State = []string{"y"}, []string{"s"}
	log := run(t, d, tr, &noisyWorld{rand.New(rand.NewPCG(3, 4)), []float64{1}, yield})
	var sum, count [2]float64
	for i := tr.Steps() * 3 / 4; i < tr.Steps(); i++ {
		if p := log.Probabilities[i]; p < 1 {
			side := int(log.States[i][0]+1) / 2
			sum[side] += 0.5 + float64(log.Arms[i])*(p-0.5)
			count[side]++
		}
	}
	return sum[0] / count[0], sum[1] / count[1]
}

func TestAdaptiveDesignsFindTheirTargets(t *testing.T) {
	betterOnAverage := func(arm estimate.Arm, s, noise float64) float64 { return float64(arm)*(5+s) + noise }
	thriceAsNoisy := func(arm estimate.Arm, _, noise float64) float64 { return 50 + noise*float64(2+arm) }
	for _, c := range []struct {
		name        string
		design      designs.Design
		stepsPerDay int
		yield       func(arm estimate.Arm, state, noise float64) float64
		low, high   float64
	}{
		{"Greedy follows the state", designs.Greedy{Epsilon: 0.1}, 1,
			func(arm estimate.Arm, s, noise float64) float64 { return float64(arm)*s + noise }, 0.05, 0.95},
		{"Greedy prefers the higher average", designs.Greedy{Epsilon: 0.1}, 1, betterOnAverage, 0.95, 0.95},
		{"relative values leave the average out", designs.Greedy{Epsilon: 0.1, Compare: designs.CompareRelativeValue}, 1,
			betterOnAverage, 0.05, 0.95},
		{"TMDP", designs.TMDP{}, 4, thriceAsNoisy, 0.75, 0.75},
		{"NMDP", designs.NMDP{}, 4, thriceAsNoisy, 0.75, 0.75},
		{"TMDP is clipped", designs.TMDP{}, 4,
			func(arm estimate.Arm, _, noise float64) float64 { return noise * float64(1+arm) }, 0.95, 0.95},
		{"NMDP follows the opening state", designs.NMDP{}, 1,
			func(arm estimate.Arm, s, noise float64) float64 { return noise * (2 + float64(arm)*s) }, 0.25, 0.75},
	} {
		if low, high := treatedChance(t, c.design, c.stepsPerDay, c.yield); math.Abs(low-c.low) > 0.03 || math.Abs(high-c.high) > 0.03 {
			t.Errorf("%s: treats with chances %.3f and %.3f, want %g and %g", c.name, low, high, c.low, c.high)
		}
	}
}
