package varma

import (
	"errors"
	"fmt"
)

// A Method is a way to fit a model. The zero value is [Conditional].
type Method string

// The methods.
const (
	// Conditional maximises the likelihood given the first p rows, with the errors before them at
	// zero. It starts again in that way after each gap.
	Conditional Method = "conditional"
	// Exact maximises the likelihood of every value, as [Model.LogLikelihood] gives it.
	Exact Method = "exact"
	// YuleWalker solves the paper's moment equations, with lags beyond q as instruments.
	YuleWalker Method = "yule-walker"
)

// ErrNotIdentified is wrapped by the error for a treatment that is constant or collinear with the inputs.
var ErrNotIdentified = errors.New("not identified")

// A Fit is a fitted model and what is known of its quality.
type Fit struct {
	// Model is stationary and invertible. Inputs that are empty or redundant have zero coefficients.
	Model Model
	P, Q  int
	// ATE is the model's, and SE its standard error. Both are zero without a treatment.
	ATE, SE float64
	// Noise is the model's, except that Yule-Walker takes it from the residuals' autocovariances.
	Noise Noise
	// LogLikelihood is the conditional one for [Conditional], and otherwise the exact one. Rows is
	// the number of rows that it covers.
	LogLikelihood, AIC, BIC float64
	Rows                    int
	// Converged reports whether the fit is at a peak, and Stop says why it stopped.
	Converged bool
	Stop      string
	// Warnings are reasons to doubt the fit. Each names its cause and a remedy.
	Warnings []string
	// Residuals holds the one-step forecast errors of each series, with NaN where the likelihood has none.
	Residuals [][]float64
}

// Estimate fits a model of orders p and q. It is deterministic and safe for concurrent use.
func Estimate(data Data, p, q int, method Method) (*Fit, error) {
	return Select(data, Orders{p, p}, Orders{q, q}, method, AIC)
}

// estimate fits orders p and q on every row that they can use.
func (from *panel) estimate(p, q int, method Method) (*Fit, error) {
	lags := p
	if method == YuleWalker {
		lags += q
	}
	s, err := newSample(from, lags, p, q, method)
	if err != nil {
		return nil, err
	}
	c := newConditional(s, p, q)
	fit, err := c.fitBy(method)
	if err != nil {
		return nil, err
	}
	if method != YuleWalker {
		c.allowForCancellation(fit)
	}
	if notFinite(fit.LogLikelihood+fit.ATE+fit.SE) || fit.Model.Validate() != nil {
		return nil, fmt.Errorf("the fit of orders (%d,%d) is degenerate, as it predicts some combination of the series "+
			"exactly: lower the orders, or use fewer series or more rows", p, q)
	}
	fit.Warnings = append(fit.Warnings, c.warnings(fit, method)...)
	return fit, nil
}

func (c *conditional) fitBy(method Method) (*Fit, error) {
	switch method {
	case Exact:
		return c.fitExact(), nil
	case YuleWalker:
		return c.fitYuleWalker()
	}
	return c.fit(), nil
}

// The limits of a fit, which keep its memory to a gigabyte or so.
const (
	maxOrder      = 100
	maxDynamic    = 1000 // entries of the AR and MA matrices
	maxParameters = 5000
	maxGains      = 1e8 // numbers that the Kalman filter stores
)

// checkSize refuses orders that are too large to fit.
func checkSize(from *panel, p, q int, method Method) error {
	d := from.d
	if max(p, q) > maxOrder || d*max(p, q, 1) > maxState || d*d*(p+q) > maxDynamic {
		return fmt.Errorf("orders (%d,%d) of %d series are too large: each order may be at most %d, and the AR and MA "+
			"matrices may have %d entries in all", p, q, d, maxOrder, maxDynamic)
	}
	if n := (layout{d: d, p: p, q: q, k: from.inputs.columns()}).free(); n > maxParameters {
		return fmt.Errorf("the model has %d parameters, but may have at most %d: use fewer series or a simpler season", n, maxParameters)
	}
	if method == Exact || method == YuleWalker {
		return checkFilterSize(from, p, q)
	}
	return nil
}

func checkFilterSize(from *panel, p, q int) error {
	if most := maxGains / (from.d * (from.d*max(p, q+1) + 1)); len(from.unsure) > most {
		return fmt.Errorf("the exact likelihood of orders (%d,%d) takes at most %d rows of %d series, not %d: "+
			"use the conditional method", p, q, most, from.d, len(from.unsure))
	}
	return nil
}
