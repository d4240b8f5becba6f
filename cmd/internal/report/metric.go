package report

import (
	"fmt"
	"math"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
)

const (
	// z95 is the half-width of a 95% normal interval, in standard errors.
	z95 = 1.959963984540054
	// nominal is the coverage that intervals claim, and usualPower the power that experiments aim for.
	nominal, usualPower = 0.95, 0.8
)

// A metric is what designs are judged by.
type metric string

const (
	mse      metric = "mse"
	rmse     metric = "rmse"
	power    metric = "power"
	coverage metric = "coverage"
	bias     metric = "bias"
)

func (m metric) isError() bool { return m == mse || m == rmse }
func (m metric) isShare() bool { return m == power || m == coverage }

// noun is the metric's name within a sentence, and heading at the start of one.
func (m metric) noun() string {
	switch m {
	case mse:
		return "MSE"
	case rmse:
		return "RMSE"
	}
	return string(m)
}

func (m metric) heading() string { return capitalised(m.noun()) }

func (m metric) fullName() string {
	switch m {
	case mse:
		return "Mean squared error (MSE)"
	case rmse:
		return "Root mean squared error"
	}
	return m.heading()
}

// superlative says what makes a summary the best.
func (m metric) superlative(s summary) string {
	switch {
	case m == power && s.hasNoEffect():
		return "rate of false alarms nearest 5%"
	case m == power:
		return "highest power"
	case m == coverage:
		return "coverage nearest 95%"
	case m == bias:
		return "bias nearest zero"
	}
	return "lowest " + m.noun()
}

func (m metric) meaning() string {
	switch m {
	case rmse:
		return "Root mean squared error: the typical distance of an estimate from the true effect. Lower is better."
	case power:
		return "The share of 95% intervals that exclude zero, and so detect the effect. Bias can raise it."
	case coverage:
		return "The share of 95% intervals that hold the true effect. It should be near 95%."
	case bias:
		return "The mean estimate less the true effect. Nearer zero is better."
	}
	return "Mean squared error: the mean of (estimate − true effect)². Lower is better."
}

// of returns a summary's figure with its Monte Carlo standard error, which for the root is by the delta method.
func (m metric) of(s summary) (value, se float64) {
	switch m {
	case rmse:
		value = math.Sqrt(float64(s.MSE))
		return value, float64(s.MSESE) / (2 * value)
	case power:
		return float64(s.Power), s.powerSE
	case coverage:
		return float64(s.Coverage), s.coverageSE
	case bias:
		return float64(s.Bias), s.biasSE
	}
	return float64(s.MSE), float64(s.MSESE)
}

func (m metric) value(s summary) float64 {
	value, _ := m.of(s)
	return value
}

// interval returns a summary's figure with a 95% interval. That of an error is normal on a log scale,
// which suits a mean of squares and keeps it above zero.
func (m metric) interval(s summary) (value, low, high float64) {
	value, se := m.of(s)
	switch {
	case m.isShare():
		low, high = wilson(value, s.intervals)
		return value, low, high
	case m.isError():
		factor := math.Exp(z95 * se / value)
		return value, value / factor, value * factor
	}
	return value, value - z95*se, value + z95*se
}

// wilson returns Wilson's 95% interval for a share of n trials.
func wilson(share, n float64) (low, high float64) {
	k := z95 * z95 / n
	centre, half := (share+k/2)/(1+k), math.Sqrt(k*share*(1-share)+k*k/4)/(1+k)
	return max(centre-half, 0), min(centre+half, 1)
}

// term returns what one replication adds to the figure (to its square, for RMSE), or NaN if nothing.
func (m metric) term(x *experiment.Estimate, truth float64) float64 {
	switch {
	case !x.Status.Obtained(), m.isShare() && x.SE == 0 && x.Low == 0 && x.High == 0:
		return math.NaN()
	case m == bias:
		return x.ATE - truth
	case m.isError():
		return (x.ATE - truth) * (x.ATE - truth)
	case m == power && (x.Low > 0 || x.High < 0), m == coverage && x.Low <= truth && truth <= x.High:
		return 1
	}
	return 0
}

// absence says why a summary has no figure, or is empty if it has one.
func (m metric) absence(s summary) string {
	switch {
	case !math.IsNaN(m.value(s)):
		return ""
	case s.N+s.Failed == 0:
		return "not run"
	case !math.IsNaN(float64(s.MSE)):
		return "no interval"
	case s.N > 0:
		return "none in some cells"
	case s.NotIdentified == s.Failed:
		return string(experiment.NotIdentified)
	}
	return string(experiment.Failed)
}

func (m metric) number(value float64) string {
	if m.isShare() {
		return display.Percent(value, 0)
	}
	return display.Number(value)
}

// plusMinus writes a figure with its error. That of a share is in percentage points.
func (m metric) plusMinus(value, se float64) string {
	switch {
	case !m.isShare():
		return display.PlusMinus(value, se)
	case se > 0:
		return fmt.Sprintf("%s ± %.1f", display.Percent(value, 1), 100*se)
	}
	return display.Percent(value, 1)
}

// text writes a summary's figure with its error, or says why it has none.
func (m metric) text(s summary) string {
	if why := m.absence(s); why != "" {
		return why
	}
	return m.plusMinus(m.of(s))
}
