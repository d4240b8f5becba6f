package estimate

import (
	"fmt"
	"math"
)

// freshStretches bounds the stretches of whole days that the jackknife omits in turn.
const freshStretches = 50

// freshTransitions gathers the transitions of days that start afresh, with a period for each step. A
// step that was never recorded, as when the market is shut, ends the day too.
func freshTransitions(s *Series, degree int) (*transitions, error) {
	phi, err := newFeatures(s, degree)
	if err != nil {
		return nil, err
	}
	tr := &transitions{series: s, features: phi, periods: s.StepsPerDay, ends: make([]bool, s.StepsPerDay), rows: make([]int, 0, s.Len())}
	open := make([]bool, s.StepsPerDay+1)
	for t, step := range s.Step {
		open[step] = open[step] || tr.recorded(t)
	}
	for step := range tr.ends {
		tr.ends[step] = !open[step+1]
	}
	for t, step := range s.Step {
		leadsOn := t+1 < s.Len() && s.Step[t+1] == step+1 && phi.known(t+1)
		if tr.recorded(t) && (tr.ends[step] || leadsOn) {
			tr.rows = append(tr.rows, t)
		}
	}
	if len(tr.rows) == 0 {
		return nil, errOneArm()
	}
	return tr, nil
}

// overDays estimates an effect from regressions over days, one for each step. A step needs so many days
// under each arm, and so many in all.
func (tr *transitions) overDays(eachArm, inAll int, effect func(moments) float64) (Result, error) {
	total, err := tr.total()
	if err != nil {
		return Result{}, err
	}
	for step := range tr.periods {
		control, treated := int(total.cell(step, Control).count()), int(total.cell(step, Treated).count())
		if control+treated > 0 && (min(control, treated) < eachArm || control+treated < inAll) {
			return Result{}, fmt.Errorf("%w: a step of the day is seen on too few days under one arm or both (it needs %d under each, and %d in all); run for longer, with a schedule that does not follow the time of day",
				ErrNotIdentified, eachArm, inAll)
		}
	}
	day := tr.series.Day
	length := (day[len(day)-1]-day[0])/freshStretches + 1
	return tr.jackknife(total, effect, func(t int) int { return (day[t] - day[0]) / length }, nil)
}

// A stepModel predicts (φ′, Y) from (1, φ) at one step of the day. It has a row for each predictor, and is
// nil for a step that was never recorded.
type stepModel []float64

// fitSlopes returns a model with the least-squares slopes that some cells share, and no constants yet.
func fitSlopes(cells ...cell) stepModel {
	p, count := cells[0].width, 0.0
	scatter := make([]float64, p*(2*p+1))
	for _, c := range cells {
		c.addScatter(scatter)
		count += c.count()
	}
	eliminate(scatter, p, negligiblePivot*count)
	model := make(stepModel, (p+1)*(p+1))
	for i := range p {
		copy(model[(i+1)*(p+1):], scatter[i*(2*p+1)+p:][:p+1])
	}
	return model
}

// addConstants adds to a model's constants those that fit a cell, times a sign. They are NaN if the cell is empty.
func (m stepModel) addConstants(c cell, sign float64) {
	p := c.width
	for j := range p + 1 {
		constant := c.mean(p + j)
		for i := range p {
			constant -= m[(i+1)*(p+1)+j] * c.mean(i)
		}
		if c.count() == 0 {
			constant = math.NaN()
		}
		m[j] += sign * constant
	}
}

// meanOutcome carries the mean features through a day of models, and returns the mean of the outcomes
// that they predict. The function start sets the features at a step to which nothing carries over.
func (tr *transitions) meanOutcome(day []stepModel, start func(step int, x []float64)) float64 {
	p := tr.features.width
	x, predicted := make([]float64, p), make([]float64, p+1)
	sum, count := 0.0, 0.0
	for step, model := range day {
		if model == nil {
			continue
		}
		if step == 0 || day[step-1] == nil {
			start(step, x)
		}
		copy(predicted, model)
		for i, v := range x {
			for j := range predicted {
				predicted[j] += v * model[(i+1)*(p+1)+j]
			}
		}
		copy(x, predicted)
		sum, count = sum+predicted[p], count+1
	}
	return sum / count
}
