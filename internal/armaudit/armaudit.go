// Package armaudit tests whether arms were chosen as often as their reported probabilities say.
package armaudit

import (
	"cmp"
	"fmt"
	"math"

	"github.com/switchbench/switchbench/estimate"
)

// A Tally counts an event, with the mean and the variance that the count should have.
type Tally struct{ count, mean, variance float64 }

// Add records whether the event happened, and the probability of whichever did.
func (t *Tally) Add(happened bool, p float64) {
	t.variance += p * (1 - p)
	if happened {
		t.count, t.mean = t.count+1, t.mean+p
	} else {
		t.mean += 1 - p
	}
}

// Check returns an error that names the event, if its count is over five standard deviations out.
func (t *Tally) Check(event string) error {
	if math.Abs(t.count-t.mean) > 5*math.Sqrt(t.variance)+2 {
		return fmt.Errorf("the design %s %.0f times, where its reported probabilities predict %.0f", event, t.count, t.mean)
	}
	return nil
}

// An Audit tallies three kinds of event over any number of schedules.
type Audit struct{ treated, likelier, kept Tally }

// Add takes in a schedule with the probability of each arm chosen. It passes over what is unknown.
func (a *Audit) Add(arms []estimate.Arm, probabilities []float64) {
	for t, p := range probabilities {
		if arms[t] == 0 || math.IsNaN(p) {
			continue
		}
		a.treated.Add(arms[t] == estimate.Treated, p)
		if p != 0.5 {
			a.likelier.Add(p > 0.5, p)
		}
		if t > 0 && arms[t-1] != 0 {
			a.kept.Add(arms[t] == arms[t-1], p)
		}
	}
}

// Check returns the first count that the probabilities do not explain.
func (a *Audit) Check() error {
	return cmp.Or(a.treated.Check("treated"), a.likelier.Check("took the likelier arm"), a.kept.Check("kept its arm"))
}
