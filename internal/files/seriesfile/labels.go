package seriesfile

import "fmt"

// Labels are those of the arms, as the file has them. One is empty if its arm never occurs.
type Labels struct {
	TreatedLabel string `json:"treated_label,omitempty"`
	ControlLabel string `json:"control_label,omitempty"`
}

// Sentence says it in words.
func (l Labels) Sentence() string {
	return fmt.Sprintf("The treatment is labelled %q, and control %q.", l.TreatedLabel, l.ControlLabel)
}
