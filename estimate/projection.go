package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A projection removes a regression's groups and other columns from vectors over its complete rows.
type projection struct {
	rows  []int       // the complete rows
	group []int       // of each of those
	size  []float64   // of each group
	basis [][]float64 // orthonormal, and orthogonal to the groups
}

func (r regression) project() *projection {
	n := len(r.outcome)
	p := &projection{rows: make([]int, 0, n), group: make([]int, 0, n)}
	for t := range r.outcome {
		sum := r.outcome[t] + r.treatment[t]
		for _, column := range r.others {
			sum += column[t]
		}
		if math.IsNaN(sum) {
			continue
		}
		g := 0
		if r.group != nil {
			g = r.group[t]
		}
		for len(p.size) <= g {
			p.size = append(p.size, 0)
		}
		p.rows, p.group = append(p.rows, t), append(p.group, g)
		p.size[g]++
	}
	var scratch []float64
	if r.made > 0 {
		scratch = make([]float64, n)
	}
	for j := range r.width() {
		if v, ok := p.residuals(r.column(j, scratch)); ok {
			floats.Scale(1/floats.Norm(v, 2), v)
			p.basis = append(p.basis, v)
		}
	}
	return p
}

// residuals returns what the projection leaves of a column, and whether that is more than rounding error.
func (p *projection) residuals(column []float64) (v []float64, left bool) {
	v, sums := make([]float64, len(p.rows)), make([]float64, len(p.size))
	for i, t := range p.rows {
		v[i] = column[t]
		sums[p.group[i]] += v[i]
	}
	before := norm(v)
	floats.Div(sums, p.size)
	for i, g := range p.group {
		v[i] -= sums[g]
	}
	for _, b := range p.basis {
		floats.AddScaled(v, -floats.Dot(b, v), b)
	}
	return v, norm(v) > 1e-9*before
}

// norm returns a vector's Euclidean length, by the slow and careful way only if its square is out of range.
func norm(v []float64) float64 {
	if square := floats.Dot(v, v); square > 1e-200 && square < 1e200 {
		return math.Sqrt(square)
	}
	return floats.Norm(v, 2)
}
