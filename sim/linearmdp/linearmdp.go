// Package linearmdp is the world of Wen and others (arXiv 2403.17285): a linear Markov decision process
// whose coefficients change at every step of the day, and whose errors are correlated within the day.
//
// Each day starts afresh from a state S ~ N(0, I₃), which can be seen. With Z 1 if treated and 0 if not,
//
//	Y_t = α_t + β_tᵀS_t + γ_t·Z_t + e_t + N(0, 1)
//	S_{t+1} = c_t + Φ_t·S_t + Γ_t·Z_t + N(0, 1.5·I₃)
//
// where Cov(e_s, e_t) = 1.5·ρ^|s−t|. The coefficients are drawn once: α and c from ±U(0.5, 1), β from
// ±U(0.1, 0.3), γ from U(0.5, 0.8), Φ from U(−0.3, 0.3) and Γ from N(shift, 0.3²).
package linearmdp

import (
	"math"
	"math/rand/v2"

	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/internal/exact"
)

// Settings describe the world.
type Settings struct {
	// StepsPerDay is by default 48.
	StepsPerDay int `toml:"steps_per_day" range:"1,1440"`
	// Rho is ρ, the correlation of neighbouring errors. The default is 0.9.
	Rho float64 `toml:"rho" range:"-1,1"`
	// Shift is the mean of Γ, the treatment's push on the state. The default is 0.
	Shift float64 `toml:"shift" range:"-100,100"`
	// Draw numbers the draw of the coefficients. The default is 1.
	Draw int `toml:"draw" range:"0,1000000000"`
}

// Default returns the settings of a config that gives no keys.
func Default() Settings { return Settings{StepsPerDay: 48, Rho: 0.9, Draw: 1} }

// Build returns a [sim.ExactEnvironment]. It needs no seed: Draw alone decides the coefficients, so
// that studies with different seeds meet the same world.
func (s Settings) Build(uint64) (sim.Environment, error) {
	if err := setting.Check(s); err != nil {
		return nil, err
	}
	day := drawDay(stream.New(stream.Seed(0, "coefficients", s.Draw)), s.StepsPerDay, s.Shift)
	effect := day.effect()
	layout := sim.Layout{
		StepsPerDay: s.StepsPerDay,
		FreshDays:   true,
		Series:      []string{"outcome"},
		State:       []string{"s1_before", "s2_before", "s3_before"},
		Truth:       &sim.Truth{ATE: effect},
	}
	newProcess := func() exact.Process {
		return &process{day: day, rho: s.Rho, shockSD: math.Sqrt(errorVariance * (1 - s.Rho*s.Rho))}
	}
	return exact.NewEnvironment(layout, newProcess, func(int) float64 { return effect }), nil
}

const (
	errorVariance = 1.5
	stateVariance = 1.5
)

type process struct {
	day          day
	rho, shockSD float64
	state        vector
	e            float64
}

// Start begins a day.
func (p *process) Start(rng *rand.Rand) {
	for i := range p.state {
		p.state[i] = rng.NormFloat64()
	}
	p.e = math.Sqrt(errorVariance) * rng.NormFloat64()
}

func (p *process) Observe(state []float64) { copy(state, p.state[:]) }

func (p *process) Step(rng *rand.Rand, t, z int) float64 {
	step := t % len(p.day)
	c, state, treated := &p.day[step], p.state, float64(z)
	outcome := c.alpha + c.beta.dot(state) + c.gamma*treated + p.e + rng.NormFloat64()
	if step == len(p.day)-1 {
		p.Start(rng)
		return outcome
	}
	for i := range state {
		p.state[i] = c.drift[i] + c.phi[i].dot(state) + c.push[i]*treated + math.Sqrt(stateVariance)*rng.NormFloat64()
	}
	p.e = p.rho*p.e + p.shockSD*rng.NormFloat64()
	return outcome
}
