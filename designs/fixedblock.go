package designs

// FixedBlock is the usual switchback: a fair coin for each block of a fixed length.
type FixedBlock struct {
	// Block is the length in steps. A config's default is 5.
	Block int `toml:"block" range:"1,1000000"`
}

// Start implements [Design].
func (d FixedBlock) Start(trial Trial) (Assigner, error) {
	return blocks(trial.Rand, func(start int) int { return start + d.Block }), nil
}

// Traits describes the design.
func (FixedBlock) Traits() Traits { return Traits{Blind: true, Fair: true} }
