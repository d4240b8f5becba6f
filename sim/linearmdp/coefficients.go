package linearmdp

import "math/rand/v2"

type vector [3]float64

func (v vector) dot(w vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// coefficients are those of one step of the day.
type coefficients struct {
	alpha, gamma float64
	beta         vector
	drift, push  vector    // c and Γ
	phi          [3]vector // by row
}

// A day holds the coefficients of each step.
type day []coefficients

func drawDay(rng *rand.Rand, steps int, shift float64) day {
	uniform := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	eitherSign := func(low, high float64) float64 { return float64(2*rng.IntN(2)-1) * uniform(low, high) }
	d := make(day, steps)
	for t := range d {
		c := &d[t]
		c.alpha, c.gamma = eitherSign(0.5, 1), uniform(0.5, 0.8)
		for i := range c.beta {
			c.beta[i], c.drift[i] = eitherSign(0.1, 0.3), eitherSign(0.5, 1)
			c.push[i] = shift + 0.3*rng.NormFloat64()
			for j := range c.phi[i] {
				c.phi[i][j] = uniform(-0.3, 0.3)
			}
		}
	}
	return d
}

// effect returns the mean of γ_t + β_tᵀx_t, where x is the gap between the arms' mean states: x_1 = 0
// and x_{t+1} = Φ_t·x_t + Γ_t.
func (d day) effect() float64 {
	var gap vector
	total := 0.0
	for _, c := range d {
		total += c.gamma + c.beta.dot(gap)
		before := gap
		for i := range gap {
			gap[i] = c.phi[i].dot(before) + c.push[i]
		}
	}
	return total / float64(len(d))
}
