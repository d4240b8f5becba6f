package varma

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
)

// maxState is the most that the number of series times the greater order may be.
const maxState = 400

// Validate reports whether m has the right shapes, finite entries, a symmetric positive definite
// Sigma and a stationary AR part. The MA part need not be invertible.
func (m Model) Validate() error {
	d := len(m.Names)
	if d == 0 {
		return errors.New("names is empty: list the series, the outcome first")
	}
	if order := max(len(m.AR), len(m.MA), 1); d*order > maxState {
		return fmt.Errorf("%d series at order %d are too many: their product may be at most %d", d, order, maxState)
	}
	if err := m.checkShapes(d); err != nil {
		return err
	}
	if err := checkCovariance(m.Sigma); err != nil {
		return err
	}
	if radius := lag.Radius(flatten(m.AR), d); radius >= 1-1e-12 {
		return fmt.Errorf("ar is not stationary: its largest root has modulus %.6g, which must be below 1", radius)
	}
	return nil
}

func (m Model) checkShapes(d int) error {
	checks := []error{
		checkVector("intercept", m.Intercept, d),
		checkVector("effect", m.Effect, d),
		checkMatrix("sigma", m.Sigma, d, d),
		checkMatrix("inputs", m.Inputs, len(m.Inputs), d),
	}
	for j, a := range m.AR {
		checks = append(checks, checkMatrix(fmt.Sprintf("ar[%d]", j), a, d, d))
	}
	for j, a := range m.MA {
		checks = append(checks, checkMatrix(fmt.Sprintf("ma[%d]", j), a, d, d))
	}
	for _, err := range checks {
		if err != nil {
			return err
		}
	}
	return nil
}

func checkMatrix(field string, a [][]float64, rows, d int) error {
	if len(a) != rows {
		return fmt.Errorf("%s has %d rows, but needs %d, one for each name", field, len(a), rows)
	}
	for i, row := range a {
		if err := checkVector(fmt.Sprintf("%s[%d]", field, i), row, d); err != nil {
			return err
		}
	}
	return nil
}

func checkVector(field string, v []float64, d int) error {
	if len(v) != d {
		return fmt.Errorf("%s has %d entries, but needs %d, one for each name", field, len(v), d)
	}
	if i := slices.IndexFunc(v, notFinite); i >= 0 {
		return fmt.Errorf("%s[%d] is %v, but must be a finite number", field, i, v[i])
	}
	return nil
}

func checkCovariance(sigma [][]float64) error {
	for i, row := range sigma {
		for j, x := range row[:i] {
			if math.Abs(x-sigma[j][i]) > 1e-8*math.Sqrt(math.Abs(row[i]))*math.Sqrt(math.Abs(sigma[j][j])) {
				return fmt.Errorf("sigma is not symmetric: sigma[%d][%d] is %v, but sigma[%d][%d] is %v", i, j, x, j, i, sigma[j][i])
			}
		}
	}
	if i := dense.Cholesky(slices.Concat(sigma...), len(sigma)); i >= 0 {
		return fmt.Errorf("sigma is not positive definite: raise the variance sigma[%d][%d], or lower the covariances in its row", i, i)
	}
	return nil
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
