package timeseries

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim"
)

// Bootstrap is the parametric bootstrap of the paper's section 5.3. It simulates a model of A/A
// history with b·U_t added to every series, where b gives the lift that is asked for.
type Bootstrap struct {
	// History is a series in which nothing was tested, and Model is how to fit it.
	History *estimate.Series
	Model   estimate.VARMA
	// Lift is the ATE as a share of the history's mean outcome.
	Lift float64
}

// Build fits the model and returns the environment. Doubts about the fit are among its layout's warnings.
func (b Bootstrap) Build() (sim.Environment, error) {
	ate, err := effectOf(b.Lift, b.History)
	if err != nil {
		return nil, err
	}
	untreated := *b.History
	untreated.Arms = nil
	fit, err := b.Model.Fit(&untreated)
	if err != nil {
		return nil, err
	}
	model := fit.Model
	gain := model.Gain()
	if math.Abs(floats.Sum(gain)) < 1e-6*floats.Norm(gain, 1) {
		return nil, errors.New("an equal push on every series leaves the outcome where it was, so no effect gives the lift; drop a feature")
	}
	model.Effect = slices.Repeat([]float64{ate / (2 * floats.Sum(gain))}, len(gain))
	env, err := VARMA{Model: model, StepsPerDay: b.History.StepsPerDay, Season: b.Model.Season}.build()
	if err != nil {
		return nil, err
	}
	for _, warning := range fit.Warnings {
		env.layout.Warnings = append(env.layout.Warnings, "in the fit to the history, "+warning)
	}
	return env, nil
}

// effectOf returns the ATE that is a share of a history's mean outcome.
func effectOf(lift float64, history *estimate.Series) (float64, error) {
	if history == nil {
		return 0, errors.New("there is no history")
	}
	if err := history.Validate(); err != nil {
		return 0, err
	}
	if history.HasBothArms() {
		return 0, errors.New(`the history has both arms, so an effect is in it already; give A/A data, or set treatment to "none" to take it as noise`)
	}
	ate := lift * history.MeanOutcome()
	if math.IsNaN(ate) || math.IsInf(ate, 0) {
		return 0, errors.New("the history has no finite mean outcome for the lift to be a share of")
	}
	return ate, nil
}
