package designs

// UR tosses a fair coin at every step.
type UR struct{}

// Start implements [Design].
func (UR) Start(trial Trial) (Assigner, error) {
	return func(*Past) (Choice, error) { return coin(trial.Rand), nil }, nil
}

// Traits describes the design.
func (UR) Traits() Traits { return Traits{Blind: true, Fair: true} }
