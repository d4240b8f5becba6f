package designs

// Mirrored tosses a fair coin for each block for some days, runs the opposite arms for as many days
// again, and then starts over with new coins. The last block before the mirror may be cut short.
type Mirrored struct {
	// Block is the length in steps. A config's default is 5.
	Block int `toml:"block" range:"1,1000000"`
	// Days is how long the coins are tossed for; 7 balances each hour of the week. A config's default is 1.
	Days int `toml:"days" range:"1,1000000"`
}

// Start implements [Design].
func (d Mirrored) Start(trial Trial) (Assigner, error) {
	period := d.Days * trial.StepsPerDay
	return func(past *Past) (Choice, error) {
		t := len(past.Arms)
		switch {
		case (t/period)%2 == 1:
			return Choice{-past.Arms[t-period], 1}, nil
		case (t%period)%d.Block == 0:
			return coin(trial.Rand), nil
		}
		return keep(past), nil
	}, nil
}

// Traits describes the design.
func (Mirrored) Traits() Traits { return Traits{Blind: true, Fair: true} }
