package designs

// Switch is the optimal switchback of Bojinov, Simchi-Levi and Zhao (2023) for a carryover of m
// steps. Over n·m steps, with n ≥ 4, it tosses fair coins at steps 1, 2m + 1, 3m + 1, …, (n − 2)m + 1.
// The last block takes any remainder.
type Switch struct {
	// Block is m. A config's default is 5.
	Block int `toml:"block" range:"1,1000000"`
}

// Start implements [Design].
func (d Switch) Start(trial Trial) (Assigner, error) {
	m := d.Block
	return blocks(trial.Rand, func(start int) int {
		end := max(start+m, 2*m)
		if end+2*m > trial.Steps() {
			return trial.Steps()
		}
		return end
	}), nil
}

// Traits describes the design.
func (d Switch) Traits() Traits { return Traits{Blind: true, Fair: true, MinSteps: 4 * d.Block} }
