package estimate

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
)

const (
	mostPeriods      = 48 // of the day, each with its own term in the value function
	longRunStretches = 20 // that the jackknife omits in turn
)

// longRun estimates an effect from the transitions of a market that runs on through midnight.
func longRun(s *Series, degree int, season Season, effect func(moments) float64) (Result, error) {
	phi, err := newFeatures(s, degree)
	if err != nil {
		return Result{}, err
	}
	tr := &transitions{series: s, features: phi, periods: 1, rows: make([]int, 0, s.Len())}
	var counts [2]int
	for t, arm := range s.Arms {
		if tr.recorded(t) && phi.known(t+1) {
			tr.rows = append(tr.rows, t)
			counts[arm.index()]++
		}
	}
	if fewest := min(counts[0], counts[1]); fewest < phi.width+2 {
		return Result{}, fmt.Errorf("%w: an arm has %d steps with the state before and after, and needs %d; run for longer, or use fewer features",
			ErrNotIdentified, fewest, phi.width+2)
	}
	if season == SeasonStep {
		if err := tr.divideDay(); err != nil {
			return Result{}, err
		}
	}
	total, err := tr.total()
	if err != nil {
		return Result{}, err
	}
	clusters, warnings := ClusterAuto.assign(s)
	first, count := clusters[0], clusters[s.Len()-1]-clusters[0]+1
	return tr.jackknife(total, effect, func(t int) int { return (clusters[t] - first) * longRunStretches / count }, warnings)
}

// divideDay chooses the finest periods in each of which both arms were seen on two days, or neither at all.
func (tr *transitions) divideDay() error {
	s := tr.series
	if s.Len() < 2*s.StepsPerDay {
		return nil
	}
	tr.periods = s.StepsPerDay
	if shared, _ := tr.overlap(); !shared {
		return fmt.Errorf("%w: the time of day determines the arm; use a schedule that does not follow it, or if there is no daily cycle set season = \"none\"", ErrNotIdentified)
	}
	for tr.periods = min(s.StepsPerDay, mostPeriods); tr.periods > 1; tr.periods /= 2 {
		if _, ample := tr.overlap(); ample {
			break
		}
	}
	return nil
}

// overlap reports whether some period has both arms, and whether every period that is not empty has both on two days.
func (tr *transitions) overlap() (shared, ample bool) {
	type seen struct{ days, last int }
	periods := make([][2]seen, tr.periods)
	for _, t := range tr.rows {
		arm := &periods[tr.period(t)][tr.series.Arms[t].index()]
		if day := tr.series.Day[t]; arm.days == 0 || day != arm.last {
			arm.days, arm.last = arm.days+1, day
		}
	}
	ample = true
	for _, arms := range periods {
		fewer, more := min(arms[0].days, arms[1].days), max(arms[0].days, arms[1].days)
		shared = shared || fewer > 0
		ample = ample && (fewer > 1 || more == 0)
	}
	return shared, ample
}

// relativeValues solves [Σ(φ − φ̄)(φ − φ′)ᵀ]θ = Σ(φ − φ̄)Y on the steps of the given arms. The means φ̄ are
// by period, which does what a feature for each period would.
func relativeValues(m moments, arms ...Arm) (theta []float64) {
	p, count := m.width, 0.0
	scatter := make([]float64, p*(2*p+1))
	pooled := cell{p, make([]float64, m.cellSize())}
	for period := range m.periods() {
		clear(pooled.values)
		for _, arm := range arms {
			floats.Add(pooled.values, m.cell(period, arm).values)
		}
		pooled.addScatter(scatter)
		count += pooled.count()
	}
	system := make([]float64, p*(p+1))
	for i := range p {
		row := scatter[i*(2*p+1):]
		floats.SubTo(system[i*(p+1):][:p], row[:p], row[p:2*p])
		system[i*(p+1)+p] = row[2*p]
	}
	eliminate(system, p, negligiblePivot*count)
	for i := range p {
		theta = append(theta, system[i*(p+1)+p])
	}
	return theta
}

// meanQ returns the mean of Y + θᵀ(φ′ − φ).
func (c cell) meanQ(theta []float64) float64 {
	q := c.mean(2 * c.width)
	for j, v := range theta {
		q += v * (c.mean(c.width+j) - c.mean(j))
	}
	return q
}

// differenceInQ returns the treated steps' mean Q less the control steps', averaged over the periods that have both.
func differenceInQ(m moments, controlTheta, treatedTheta []float64) float64 {
	sum, count := 0.0, 0.0
	for period := range m.periods() {
		control, treated := m.cell(period, Control), m.cell(period, Treated)
		if control.count() > 0 && treated.count() > 0 {
			n := control.count() + treated.count()
			sum += n * (treated.meanQ(treatedTheta) - control.meanQ(controlTheta))
			count += n
		}
	}
	return sum / count
}
