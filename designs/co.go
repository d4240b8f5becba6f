package designs

import (
	"slices"

	"github.com/switchbench/switchbench/estimate/varma"
)

// CO is the paper's constrained-optimisation design: the [Markov] design whose α is best for the
// pilot's noise.
type CO struct {
	Restart Restart `toml:"restart" oneof:"daily halves never"`
	Refit   Refit   `toml:"refit" oneof:"never daily"`
}

// Start implements [Design].
func (d CO) Start(trial Trial) (Assigner, error) {
	return learn(trial, d.Restart, d.Refit, func(c varma.Noise) (rule, error) {
		return markovRule(trial, BestAlpha(c)), nil
	})
}

// Traits describes the design.
func (d CO) Traits() Traits { return d.Refit.traits() }

// BestAlpha returns the α that minimises [varma.Noise.MarkovMSE], or ½ if no other does better.
// With x = 2α − 1 the cost is the polynomial Σ c_k x^k, which need not be convex, so every critical
// point and both ends are tried.
func BestAlpha(c varma.Noise) float64 {
	best := 0.5
	for _, x := range append(polynomial(c).derivative().roots(), -1, 1) {
		if alpha := (x + 1) / 2; c.MarkovMSE(alpha) < c.MarkovMSE(best) {
			best = alpha
		}
	}
	return best
}

// A polynomial lists its coefficients from the constant upward.
type polynomial []float64

func (p polynomial) at(x float64) (y float64) {
	for _, c := range slices.Backward(p) {
		y = y*x + c
	}
	return y
}

func (p polynomial) derivative() (d polynomial) {
	for k := 1; k < len(p); k++ {
		d = append(d, float64(k)*p[k])
	}
	return d
}

// roots returns, in order, the points in [−1, 1] at which p changes sign. There is at most one
// between two roots of the derivative, and bisection finds it.
func (p polynomial) roots() (roots []float64) {
	if len(p) < 2 {
		return nil
	}
	ends := slices.Concat([]float64{-1}, p.derivative().roots(), []float64{1})
	for i := 1; i < len(ends); i++ {
		low, high := ends[i-1], ends[i]
		negative := p.at(low) < 0
		if negative == (p.at(high) < 0) {
			continue
		}
		for range 55 {
			if middle := (low + high) / 2; p.at(middle) < 0 == negative {
				low = middle
			} else {
				high = middle
			}
		}
		roots = append(roots, low)
	}
	return roots
}
