package varma

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/switchbench/switchbench/estimate/varma/internal/lag"
)

// The points at which warnings begin.
const (
	nearUnitRoot      = 0.99 // the modulus of a root
	nearlySingular    = 0.05 // the least eigenvalue of I − ΣA_j
	extrapolated      = 10   // the ATE over the immediate effect
	fewRows           = 10   // rows for each AR or MA parameter of an equation
	rowsBetweenBreaks = 50
)

// warnings returns the reasons to doubt a fit.
func (c *conditional) warnings(fit *Fit, method Method) (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if !fit.Converged {
		warn("the fit did not converge (%s): lower the orders", fit.Stop)
	}
	if radius := lag.Radius(flatten(fit.Model.AR), c.d); radius > nearUnitRoot {
		warn("the AR part has a root %s, so the model may be imitating a trend or a cycle: add a season, or lower the orders",
			describeRoot(radius, arMargin(len(c.rows)), "stationarity"))
	}
	margin := arMargin(len(c.rows))
	if method != Exact {
		margin = maMargin(len(c.rows))
	}
	if radius := lag.Radius(lag.Negated(flatten(fit.Model.MA)), c.d); radius > min(nearUnitRoot, 1-margin) {
		warn("the MA part has a root %s, so the estimate and its interval are doubtful: lower the orders",
			describeRoot(radius, margin, "invertibility"))
	}
	if c.oversized(fit.Model) {
		warn("the MA matrices are very large, as the likelihood rises while they and the AR matrices grow together: lower the orders")
	}
	if immediate := 2 * fit.Model.Effect[0]; math.Abs(fit.ATE) > extrapolated*math.Abs(immediate) && c.singular(fit.Model) {
		warn("the ATE is %.0f times the immediate effect only because I − A is nearly singular: compare it with a "+
			"model-free estimate", math.Abs(fit.ATE/immediate))
	}
	if len(c.rows)-c.k < fewRows*(c.perEquation()-c.k) {
		warn("there are only %d rows for the %d parameters of each series, so the model may be overfitted and its interval "+
			"too narrow: lower the orders, or use fewer series", len(c.rows), c.perEquation())
	}
	if method == Conditional && c.q > 0 && len(c.stretches) > 1+len(c.rows)/rowsBetweenBreaks {
		warn("the conditional likelihood starts again at each of %d gaps, which biases the MA part: use the exact method",
			len(c.stretches)-1)
	}
	return warnings
}

func describeRoot(radius, margin float64, boundary string) string {
	if radius >= 1-margin {
		return fmt.Sprintf("of modulus %.4f, at the boundary of %s", radius, boundary)
	}
	return fmt.Sprintf("of modulus %.4f, near the unit circle", radius)
}

// oversized reports whether the MA matrices bear a penalty for their size.
func (p *panel) oversized(m Model) bool {
	ma := flatten(m.MA)
	for at := range ma {
		ma[at] *= p.scale[at%p.d] / p.scale[at/p.d%p.d]
	}
	return excessSize(ma) > 0
}

// singular reports whether I − ΣA_j is nearly singular, by a measure that units do not change.
func (c *conditional) singular(m Model) bool {
	lag.AtOne(c.square, flatten(m.AR), c.d)
	for _, value := range lag.Roots(c.square, c.d) {
		if cmplx.Abs(value) < nearlySingular {
			return true
		}
	}
	return false
}
