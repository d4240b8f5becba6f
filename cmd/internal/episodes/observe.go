package episodes

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/sim"
)

// An observer turns what a design can see into a row of finite numbers.
type observer struct{ layout sim.Layout }

// names lists the row's entries. The last is 1 if a value was not recorded, and 0 stands in its place.
func (o observer) names() []string {
	names := []string{"day", "step", "last_arm"}
	for _, series := range o.layout.Series {
		names = append(names, "last_"+series)
	}
	return slices.Concat(names, o.layout.State, []string{"missing"})
}

func (o observer) write(row []byte, view experiment.View) {
	missing := 0.0
	put := func(x float64) {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			x, missing = 0, 1
		}
		binary.LittleEndian.PutUint64(row, math.Float64bits(x))
		row = row[8:]
	}
	putAll := func(values []float64, count int) {
		for i := range count {
			if i < len(values) {
				put(values[i])
			} else {
				put(0)
			}
		}
	}
	put(float64(view.Day))
	put(float64(view.Step))
	put(float64(view.LastArm))
	putAll(view.LastY, len(o.layout.Series))
	putAll(view.State, len(o.layout.State))
	put(missing)
}

// An ending is what the estimator made of an episode.
type ending struct {
	Reward   float64           `json:"reward"`
	Estimate *float64          `json:"estimate"`
	Status   experiment.Status `json:"status"`
	Message  string            `json:"message"`
}

// score rewards an episode with minus its squared error. One with no estimate is charged the squared effect
// plus the outcome's variance, which is about the error of a single step, so that failing does not pay.
func score(e *experiment.Episode, estimator estimate.Estimator, truth float64) ending {
	x := e.Estimate(estimator)
	end := ending{Status: x.Status, Message: strings.Join(x.Messages, " | ")}
	if x.Status.Obtained() {
		end.Estimate, end.Reward = &x.ATE, -(x.ATE-truth)*(x.ATE-truth)
	} else {
		end.Reward = -truth*truth - variance(e.Series().Y[0].Values)
	}
	end.Reward = max(end.Reward, -math.MaxFloat64) // JSON has no infinity.
	return end
}

func variance(values []float64) float64 {
	recorded := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
	if len(recorded) < 2 {
		return 0
	}
	return stat.Variance(recorded, nil)
}
