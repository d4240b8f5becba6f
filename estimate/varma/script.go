package varma

import (
	"errors"
	"fmt"
	"slices"

	"github.com/switchbench/switchbench/estimate/varma/internal/script"
)

// A ScriptFit is where the search of [EstimateScript] stopped.
type ScriptFit struct {
	// Model is stationary, but for q > 1 it need not be invertible.
	Model Model
	// LogLikelihood is the exact one, except that the process starts under the second row's treatment.
	LogLikelihood float64
	// Iterations is the number made. It is less than was asked for only if the search converged or stuck.
	Iterations int
	// Converged reports that the search met SciPy's tolerances, and Stuck that it could not go on.
	Converged, Stuck bool
}

// EstimateScript fits orders p and q as the script of the paper's authors does: from the starting point
// of statsmodels' VARMAX, in its coordinates, by at most so many iterations of L-BFGS. That seldom
// reaches a maximum, so the result depends on the units and the order of the series. Like the script,
// it moves the outcome from first to last while it searches. The data must have a treatment and no inputs.
func EstimateScript(data Data, p, q, iterations int) (*ScriptFit, error) {
	if err := checkScript(data, p, q, iterations); err != nil {
		return nil, err
	}
	from, err := newPanel(Data{Y: slices.Concat(data.Y[1:], data.Y[:1]), Treatment: data.Treatment})
	if err != nil {
		return nil, err
	}
	objective := script.New(from.y, from.u, from.d, p, q)
	result := script.Minimise(objective, objective.Point(objective.Start()), iterations)
	fit := &ScriptFit{
		Model:         scriptModel(data, objective, objective.Model(result.Point)),
		LogLikelihood: -result.Value * float64(len(from.u)),
		Iterations:    result.Iterations,
		Converged:     result.Stop == script.Converged,
		Stuck:         result.Stop == script.Stuck,
	}
	if notFinite(fit.LogLikelihood + fit.Model.ATE()) {
		return nil, fmt.Errorf("the likelihood of orders (%d,%d) cannot be found at the script's starting point: "+
			"lower the orders, or give the series more similar units", p, q)
	}
	return fit, nil
}

// checkScript refuses what the other methods would, and what the script has no place for.
func checkScript(data Data, p, q, iterations int) error {
	switch {
	case p < 0 || q < 0 || iterations < 0:
		return fmt.Errorf("p is %d, q is %d and iterations is %d, but none may be negative", p, q, iterations)
	case data.Treatment == nil:
		return fmt.Errorf("%w: the series has no treatment", ErrNotIdentified)
	case data.inputCount() > 0:
		return errors.New("the script's fit takes no inputs")
	}
	from, err := standardPanel(data, p, q, scripted)
	if err != nil {
		return err
	}
	_, err = newSample(from, max(p, 1), max(p, 1), q, Exact) // the start always fits an autoregression
	return err
}

// scriptModel returns the model of parameters whose outcome is last, with the outcome first.
func scriptModel(data Data, objective *script.Objective, x script.Parameters) Model {
	d := len(data.Y)
	vector := func(v []float64) []float64 { return slices.Concat(v[d-1:], v[:d-1]) }
	matrices := func(entries []float64) (all [][][]float64) {
		for a := range slices.Chunk(entries, d*d) {
			rows := [][]float64{vector(a[(d-1)*d:])}
			for row := range slices.Chunk(a[:(d-1)*d], d) {
				rows = append(rows, vector(row))
			}
			all = append(all, rows)
		}
		return all
	}
	m := Model{
		Intercept: vector(x.Intercept), Effect: vector(x.Effect),
		AR: matrices(x.AR), MA: matrices(x.MA), Sigma: matrices(objective.Sigma(x))[0],
	}
	for i := range d {
		m.Names = append(m.Names, data.name(i))
	}
	return m
}
