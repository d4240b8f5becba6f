// Package varma is the controlled VARMA(p, q) model of a switchback experiment,
//
//	Y_t = μ + Σ A_j Y_{t−j} + b U_t + C E_t + ε_t + Σ M_j ε_{t−j},  Var ε = Σ,
//
// where Y holds the outcome and then any other series, U = ±1 is the treatment, and E holds inputs
// such as season dummies. [Estimate] and [Select] fit a [Model], a [Process] simulates one, and
// [Noise] predicts how well each design would measure its effect.
package varma

import (
	"encoding/json"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/switchbench/switchbench/estimate/varma/internal/dense"
	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
)

// A Model is a controlled VARMA model of d series, the outcome first. Matrices are lists of rows.
// ATE, Gain and Noise need a model whose shapes pass [Model.Validate].
type Model struct {
	Names     []string      `json:"names"`            // d
	Intercept []float64     `json:"intercept"`        // μ: d
	AR        [][][]float64 `json:"ar"`               // A₁ … A_p: p × d × d
	MA        [][][]float64 `json:"ma"`               // M₁ … M_q: q × d × d
	Effect    []float64     `json:"effect"`           // b: d
	Sigma     [][]float64   `json:"sigma"`            // Σ: d × d
	Inputs    [][]float64   `json:"inputs,omitempty"` // Cᵀ: a row of d for each input
}

// MarshalJSON writes an absent AR or MA part as an empty list.
func (m Model) MarshalJSON() ([]byte, error) {
	type plain Model
	m.AR, m.MA = append([][][]float64{}, m.AR...), append([][][]float64{}, m.MA...)
	return json.Marshal(plain(m))
}

// Gain returns w, the first row of (I − ΣA_j)⁻¹: how far the outcome moves in the long run for a
// lasting unit push on each series.
func (m Model) Gain() []float64 { return lag.Gain(flatten(m.AR), len(m.Intercept)) }

// ATE returns 2wᵀb, the mean outcome when always treated less that when never treated.
func (m Model) ATE() float64 { return 2 * floats.Dot(m.Gain(), m.Effect) }

// Noise returns c_k = Σ_j wᵀ M_j Σ M_{j−k}ᵀ w for k = 0 … q.
func (m Model) Noise() Noise {
	return noiseOf(lag.Autocovariances(flatten(m.MA), slices.Concat(m.Sigma...), len(m.Intercept)), m.Gain())
}

// noiseOf returns wᵀΓ_k w for each of the matrices in gamma.
func noiseOf(gamma, w []float64) (c Noise) {
	product := make([]float64, len(w))
	for matrix := range slices.Chunk(gamma, len(w)*len(w)) {
		dense.MulVec(product, matrix, w)
		c = append(c, floats.Dot(w, product))
	}
	return c
}

// flatten returns the entries of the matrices, row after row.
func flatten(matrices [][][]float64) []float64 { return slices.Concat(slices.Concat(matrices...)...) }
