package estimate

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// A streamedBasis serves a regression that is too large to store. It makes the columns X a window of steps
// at a time, as often as they are needed, and keeps only L in XᵀX = LLᵀ. The basis is then XL⁻ᵀ. Its memory
// does not grow with the steps, and it is less exact than a [storedBasis] where columns are nearly collinear.
type streamedBasis struct {
	regression regression
	projection *projection
	means      [][]float64 // of each column, by group
	factor     [][]float64 // the rows of L, with a zero on the diagonal for a column that adds nothing

	// The window holds each column, less its groups' means, for the complete rows from one to before another.
	from, to int
	window   [][]float64
}

// windowSteps is few enough for a window of 200 columns to stay in a processor's cache.
const windowSteps = 512

func newStreamedBasis(r regression, p *projection) *streamedBasis {
	b := &streamedBasis{regression: r, projection: p}
	var sums [][]float64
	for j := range r.width() {
		b.window = append(b.window, make([]float64, windowSteps))
		b.factor = append(b.factor, make([]float64, j+1))
		sums = append(sums, make([]float64, len(p.size)))
	}
	sizes := make([]float64, r.width()) // each column's sum of squares, before its means are removed
	b.each(0, len(p.rows), func(j, from int, x []float64) {
		sizes[j] += floats.Dot(x, x)
		for i, v := range x {
			g := p.group[from+i]
			sums[j][g] += v / p.size[g]
		}
	})
	b.means, b.from, b.to = sums, 0, 0
	b.each(0, len(p.rows), func(j, _ int, x []float64) {
		for k := range b.factor[j] {
			b.factor[j][k] += floats.Dot(x, b.window[k][:len(x)])
		}
	})
	b.factorise(sizes)
	return b
}

// factorise replaces the lower triangle of XᵀX with L, by Cholesky's method.
func (b *streamedBasis) factorise(sizes []float64) {
	for j, row := range b.factor {
		b.solve(row[:j])
		left := row[j] - floats.Dot(row[:j], row[:j])
		if left > 1e-10*row[j] && left > 1e-18*sizes[j] {
			row[j] = math.Sqrt(left)
		} else {
			clear(row)
		}
	}
}

// solve replaces x with L⁻¹x, for as many columns as x has values.
func (b *streamedBasis) solve(x []float64) {
	for j := range x {
		if row := b.factor[j]; row[j] == 0 {
			x[j] = 0
		} else {
			x[j] = (x[j] - floats.Dot(row[:j], x[:j])) / row[j]
		}
	}
}

// each visits every column, piece by piece, over the complete rows from one to before another.
func (b *streamedBasis) each(from, to int, visit func(j, from int, x []float64)) {
	for from < to {
		if from < b.from || from >= b.to {
			b.move(from)
		}
		end := min(to, b.to)
		for j, column := range b.window {
			visit(j, from, column[from-b.from:end-b.from])
		}
		from = end
	}
}

// move starts the window at a complete row.
func (b *streamedBasis) move(from int) {
	rows := b.projection.rows
	first := rows[from]
	b.from, b.to = from, sort.SearchInts(rows, first+windowSteps)
	for j, column := range b.window {
		steps := b.regression.column(j, first, column[:rows[b.to-1]+1-first])
		for i, t := range rows[from:b.to] {
			column[i] = steps[t-first]
			if b.means != nil {
				column[i] -= b.means[j][b.projection.group[from+i]]
			}
		}
	}
}

func (b *streamedBasis) size() int { return len(b.factor) }

func (b *streamedBasis) coordinates(along, v []float64, from int) {
	clear(along)
	b.each(from, from+len(v), func(j, at int, x []float64) { along[j] += floats.Dot(x, v[at-from:][:len(x)]) })
	b.solve(along)
}

func (b *streamedBasis) remove(v []float64) {
	slopes := make([]float64, b.size())
	b.coordinates(slopes, v, 0)
	for j := b.size() - 1; j >= 0; j-- { // Multiplying by L⁻ᵀ turns coordinates into slopes.
		if row := b.factor[j]; row[j] != 0 {
			slopes[j] /= row[j]
			floats.AddScaled(slopes[:j], -slopes[j], row[:j])
		}
	}
	b.each(0, len(v), func(j, at int, x []float64) { floats.AddScaled(v[at:][:len(x)], -slopes[j], x) })
}
