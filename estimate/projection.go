package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A projection removes a regression's groups and other columns from vectors over its complete rows.
type projection struct {
	rows  []int     // the complete rows
	group []int     // of each of those
	size  []float64 // of each group
	basis basis
}

// A basis is orthonormal, is orthogonal to the groups, and spans what they leave of the other columns.
type basis interface {
	size() int
	// coordinates sets along to those of a vector that is v from a complete row on, and zero elsewhere.
	coordinates(along, v []float64, from int)
	// remove takes from a vector what the basis spans.
	remove(v []float64)
}

// A storedBasis holds its vectors, which the Gram-Schmidt process finds.
type storedBasis [][]float64

func (b storedBasis) size() int { return len(b) }

func (b storedBasis) coordinates(along, v []float64, from int) {
	for j, vector := range b {
		along[j] = floats.Dot(v, vector[from:from+len(v)])
	}
}

func (b storedBasis) remove(v []float64) {
	for _, vector := range b {
		floats.AddScaled(v, -floats.Dot(vector, v), vector)
	}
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
	if !tableFits(len(p.rows), r.width()) {
		p.basis = newStreamedBasis(r, p)
		return p
	}
	var stored storedBasis
	p.basis = stored
	scratch := make([]float64, n)
	for j := range r.width() {
		if v, ok := p.residuals(r.column(j, 0, scratch)); ok {
			floats.Scale(1/floats.Norm(v, 2), v)
			stored = append(stored, v)
			p.basis = stored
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
	p.basis.remove(v)
	return v, norm(v) > 1e-9*before
}

// norm returns a vector's Euclidean length, by the slow and careful way only if its square is out of range.
func norm(v []float64) float64 {
	if square := floats.Dot(v, v); square > 1e-200 && square < 1e200 {
		return math.Sqrt(square)
	}
	return floats.Norm(v, 2)
}
