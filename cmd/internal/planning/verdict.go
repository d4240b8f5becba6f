package planning

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
)

// decide chooses a pair on the earlier windows, and finds what it detects on the later ones.
func (t *stressTest) decide(ctx context.Context, replications int) error {
	p := t.plan
	earlier, later := t.newReplay(t.split.earlier, replications, "stress"), t.newReplay(t.split.later, replications, "power")
	if len(earlier.windows) == 0 || len(later.windows) == 0 {
		p.warn("the plan trusts the model, since too much of the history is missing for a stress test; give a history with fewer gaps")
		return nil
	}
	pairs, err := t.search(ctx, earlier)
	if err != nil {
		return err
	}
	p.Stress = pairs
	chosen := best(pairs)
	if chosen < 0 || pairs[chosen].standing() == failing {
		p.warn("the plan trusts the model, since no pair gave intervals reliably in the stress test; plan more days, or give a history with fewer gaps")
		return nil
	}
	pair := pairs[chosen]
	p.Stress = slices.Insert(slices.Delete(pairs, chosen, chosen+1), 0, pair)

	lift := p.Lift * t.stretch
	runs, err := later.inFull(ctx, pair, t.scenarios, lift)
	if err != nil {
		return err
	}
	p.Later = new(p.judged(pair, t.scenarios, runs))
	multiple, err := later.detectable(ctx, *p.Later, lift)
	if err != nil {
		return err
	}
	p.RecentMean = 0
	for _, w := range later.windows {
		p.RecentMean += experiment.Number(w.level / float64(len(later.windows)))
	}
	p.recommend(pair.Design, pair.Estimator, experiment.Number(multiple*math.Abs(p.Lift)))
	// An effect much larger than the lift widens the intervals by its own misfit, which more days of the
	// lift would not. So the days come from the runs at the lift, and only their side of p.Days from the MDE.
	if multiple > 1 {
		p.DaysNeeded = max(p.Later.DaysNeeded, experiment.Number(p.Days+1))
	} else {
		p.DaysNeeded = min(p.Later.DaysNeeded, experiment.Number(p.Days))
	}
	p.Later.MDE, p.Later.DaysNeeded = p.MDE, p.DaysNeeded
	if pair.standing() == misleading {
		p.Recommended, p.Estimator = "", ""
	}
	p.doubt(pair)
	return nil
}

// doubt warns of whatever is wrong with the chosen pair.
func (p *Plan) doubt(pair Pair) {
	const muchLess = 0.85
	const remedy = "narrow --carryover if you can rule some out"
	switch {
	case pair.standing() == misleading:
		p.warn("no pair's 95%% intervals held the effect %s of the time in every case, so none is recommended; %s", share(leastCoverage), remedy)
	case pair.standing() == biased:
		p.warn("in its worst case the recommended pair sees %s of the effect, so its intervals would miss a lift much larger than planned; %s", share(max(pair.Seen, 0)), remedy)
	case p.Later.Coverage < muchLess:
		p.warn("on the later windows the recommended pair's 95%% intervals held the effect only %s of the time in their worst case, so the market may have changed; plan from recent history alone", share(p.Later.Coverage))
	}
	rank := slices.IndexFunc(p.Stress, func(other Pair) bool { return other.Estimator == analysis.VARMA })
	if rank <= 0 { // The model's favourite was not tried, or is the choice.
		return
	}
	favourite := p.Stress[rank]
	fate := fmt.Sprintf("was off by %s of the effect and covered %s", share(favourite.Worst), share(favourite.Coverage))
	if favourite.standing() == failing {
		fate = "too often gave no estimate"
	}
	p.warn(notFavourite+", %s with %s, which at its worst in the stress test %s; the model takes the effect to persist as the noise does",
		p.Favourite, analysis.VARMA, fate)
}

const notFavourite = "the recommendation is not the model's favourite"

// ShownWarnings returns the warnings for a terminal, where the model's view is shown only with Details.
func (p *Plan) ShownWarnings() []string {
	return slices.DeleteFunc(slices.Clone(p.Warnings), func(warning string) bool {
		return !p.Details && strings.HasPrefix(warning, notFavourite)
	})
}

func share(x experiment.Number) string { return display.Percent(x, 0) }

func (p *Plan) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}
