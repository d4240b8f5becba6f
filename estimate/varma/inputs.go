package varma

import (
	"slices"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
)

// inputs is a matrix of inputs, stored so that season dummies cost next to nothing: each distinct
// row, or pattern, is kept once, without its zeros. Coefficients are a row of d for each column.
type inputs struct {
	index    []int32 // the pattern of each row
	patterns [][]entry
	source   []int     // of each column: 0 for the constant, and k+1 for the data's input k
	scale    []float64 // what each column was divided by
}

type entry struct {
	column int
	value  float64
}

func (in *inputs) columns() int { return len(in.source) }

// factor returns the Cholesky factor of XᵀX over the given rows.
func (in *inputs) factor(rows []int) []float64 {
	counts := make([]float64, len(in.patterns))
	for _, t := range rows {
		counts[in.index[t]]++
	}
	k := in.columns()
	gram := make([]float64, k*k)
	for i, pattern := range in.patterns {
		for _, a := range pattern {
			for _, b := range pattern {
				gram[a.column*k+b.column] += counts[i] * a.value * b.value
			}
		}
	}
	dense.Cholesky(gram, k)
	return gram
}

// independent returns in without the columns that are empty or redundant in the given rows.
func (in *inputs) independent(rows []int) *inputs {
	k, factor := in.columns(), in.factor(rows)
	kept := &inputs{index: in.index, patterns: make([][]entry, len(in.patterns))}
	renumbered := slices.Repeat([]int{-1}, k)
	for j := range k {
		if factor[j*k+j] != 0 {
			renumbered[j] = kept.columns()
			kept.source, kept.scale = append(kept.source, in.source[j]), append(kept.scale, in.scale[j])
		}
	}
	for i, pattern := range in.patterns {
		for _, e := range pattern {
			if j := renumbered[e.column]; j >= 0 {
				kept.patterns[i] = append(kept.patterns[i], entry{j, e.value})
			}
		}
	}
	return kept
}

// newTable returns a row of d for each pattern.
func (in *inputs) newTable(d int) []float64 { return make([]float64, len(in.patterns)*d) }

// levels sets each pattern's row of table to the pattern times the coefficients, of which the last
// may be left out.
func (in *inputs) levels(table, coefficients []float64, d int) {
	clear(table)
	for i, pattern := range in.patterns {
		for _, e := range pattern {
			if e.column*d < len(coefficients) {
				for j, c := range coefficients[e.column*d:][:d] {
					table[i*d+j] += e.value * c
				}
			}
		}
	}
}

// collect is the adjoint of levels.
func (in *inputs) collect(coefficients, table []float64, d int) {
	clear(coefficients)
	for i, pattern := range in.patterns {
		for _, e := range pattern {
			if e.column*d < len(coefficients) {
				for j, sum := range table[i*d:][:d] {
					coefficients[e.column*d+j] += e.value * sum
				}
			}
		}
	}
}

// after returns the matrix whose first column is every d-th of values, and whose others are those of in.
func (in *inputs) after(values []float64, d int) *inputs {
	type kind struct {
		pattern int32
		value   float64
	}
	wider, numbers := &inputs{index: make([]int32, len(in.index))}, map[kind]int32{}
	for t, old := range in.index {
		number, ok := numbers[kind{old, values[t*d]}]
		if !ok {
			number = int32(len(wider.patterns))
			numbers[kind{old, values[t*d]}] = number
			pattern := []entry{{0, values[t*d]}}
			for _, e := range in.patterns[old] {
				pattern = append(pattern, entry{e.column + 1, e.value})
			}
			wider.patterns = append(wider.patterns, pattern)
		}
		wider.index[t] = number
	}
	return wider
}
