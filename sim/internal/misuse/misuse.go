// Package misuse holds the rules that every market enforces on its caller.
package misuse

import (
	"errors"
	"fmt"

	"github.com/switchbench/switchbench/estimate"
)

// CheckStep returns an error if a market may not take a step: because it has not been reset, or
// because the arm is neither of the two. A market calls it before it changes anything.
func CheckStep(isReset bool, arm estimate.Arm) error {
	if !isReset {
		return errors.New("the market has not been reset; call Reset before the first Step")
	}
	if arm != estimate.Treated && arm != estimate.Control {
		return fmt.Errorf("there is no arm %d; give 1 (estimate.Treated) or -1 (estimate.Control)", arm)
	}
	return nil
}
