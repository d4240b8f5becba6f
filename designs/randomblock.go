package designs

// RandomBlock tosses a fair coin for each block, and draws the blocks' lengths so that switches do
// not keep to the clock. The probabilities that it reports take those lengths as given.
type RandomBlock struct {
	// Block is the mean length in steps. Lengths are uniform within half of it either way. A config's
	// default is 5.
	Block int `toml:"block" range:"1,1000000"`
}

// Start implements [Design].
func (d RandomBlock) Start(trial Trial) (Assigner, error) {
	reach := d.Block / 2
	return blocks(trial.Rand, func(start int) int {
		return start + d.Block - reach + trial.Rand.IntN(2*reach+1)
	}), nil
}

// Traits describes the design.
func (RandomBlock) Traits() Traits { return Traits{Blind: true, Fair: true} }
