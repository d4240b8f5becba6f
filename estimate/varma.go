package estimate

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/switchbench/switchbench/estimate/varma"
)

// varmaMaxOrder is the default of MaxP and MaxQ.
const varmaMaxOrder = 3

// VARMA estimates the ATE by fitting the paper's controlled VARMA(p, q) model to the outcome and the
// series beside it. It assumes that the effect persists exactly as the noise does.
type VARMA struct {
	// Method is how to fit. The default is conditional.
	Method varma.Method `toml:"method" oneof:"conditional exact yule-walker"`
	// P and Q are the AR and MA orders. One that is left out is chosen by Criterion.
	P *int `toml:"p" range:"0,100"`
	Q *int `toml:"q" range:"0,100"`
	// MaxP and MaxQ are the greatest orders to choose from. The default, 0, means 3.
	MaxP int `toml:"max_p" range:"0,100"`
	MaxQ int `toml:"max_q" range:"0,100"`
	// Criterion chooses the orders. The default is aic.
	Criterion varma.Criterion `toml:"criterion" oneof:"aic bic"`
	// Season is the calendar effects to fit. The default is none.
	Season Season `toml:"season" oneof:"none step peak week"`
	// Lead pairs each outcome with the treatment this many steps later, and drops the last rows,
	// which have none. The default is 0; the script of the paper's authors has 1.
	Lead int `toml:"lead" range:"0,1000"`
	// OutcomeOnly leaves the other series out of the model. The default is false.
	OutcomeOnly bool `toml:"outcome_only"`
}

// Estimate fits the model, and returns its ATE with a 95% interval.
func (v VARMA) Estimate(s *Series) (Result, error) {
	if s.Arms == nil {
		return Result{}, fmt.Errorf("%w: the series has no treatment", ErrNotIdentified)
	}
	fit, err := v.Fit(s)
	if err != nil {
		return Result{}, err
	}
	return VARMAResult(fit), nil
}

// VARMAResult returns the estimate of a fit that has a treatment, as [VARMA.Estimate] gives it.
func VARMAResult(fit *varma.Fit) Result {
	margin := distuv.UnitNormal.Quantile(0.975) * fit.SE
	z := max(fit.ATE, -fit.ATE) / fit.SE
	return Result{
		ATE: fit.ATE, SE: fit.SE, Low: fit.ATE - margin, High: fit.ATE + margin,
		PValue:      max(2*distuv.UnitNormal.CDF(-z), 1e-300), // zero would mean "none"
		Unconverged: !fit.Converged, Warnings: fit.Warnings, Noise: fit.Noise,
	}
}

// Fit fits the model, to history too if s has no arms. The model's Inputs are the coefficients of
// the columns that [Season.Inputs] gives.
func (v VARMA) Fit(s *Series) (*varma.Fit, error) {
	data, err := v.data(s)
	if err != nil {
		return nil, err
	}
	fit, err := varma.Select(data, varmaOrders(v.P, v.MaxP), varmaOrders(v.Q, v.MaxQ), v.Method, v.Criterion)
	return fit, varmaError(err)
}

func (v VARMA) data(s *Series) (data varma.Data, err error) {
	if err := s.Validate(); err != nil {
		return data, err
	}
	switch v.Season {
	case "", SeasonNone, SeasonStep, SeasonPeak, SeasonWeek:
	default:
		return data, fmt.Errorf("unknown season %q: choose from none, step, peak, week", v.Season)
	}
	n := s.Len()
	if v.Lead < 0 || v.Lead > 0 && v.Lead >= n {
		return data, fmt.Errorf("lead is %d, but must be at least 0 and less than the %d rows", v.Lead, n)
	}
	if s.Arms != nil {
		n -= v.Lead
		data.Treatment = make([]float64, n)
		for t, arm := range s.Arms[v.Lead:] {
			data.Treatment[t] = float64(arm)
		}
	}
	for i, column := range s.Y {
		if i == 0 || !v.OutcomeOnly {
			data.Names, data.Y = append(data.Names, column.Name), append(data.Y, column.Values[:n])
		}
	}
	data.Factors = varmaFactors(v.Season, s.Day[:n], s.Step[:n], s.StepsPerDay)
	if data.Factors == nil {
		data.Inputs = v.Season.Inputs(s.Day[:n], s.Step[:n], s.StepsPerDay)
	}
	return data, nil
}

// varmaFactors returns the factors that stand for [Season.Inputs], if the season has many.
func varmaFactors(season Season, day, step []int, stepsPerDay int) []varma.Factor {
	steps := varma.Factor{Levels: stepsPerDay, Of: step}
	switch season {
	case SeasonStep:
		return []varma.Factor{steps}
	case SeasonWeek:
		weekdays := varma.Factor{Levels: daysPerWeek, Of: make([]int, len(day))}
		for t := range day {
			weekdays.Of[t] = day[t] % daysPerWeek
		}
		return []varma.Factor{steps, weekdays}
	}
	return nil
}

func varmaOrders(fixed *int, most int) varma.Orders {
	if fixed != nil {
		return varma.Orders{Min: *fixed, Max: *fixed}
	}
	return varma.Orders{Max: cmp.Or(most, varmaMaxOrder)}
}

// varmaError makes the model's "not identified" match this package's too.
func varmaError(err error) error {
	if errors.Is(err, varma.ErrNotIdentified) {
		return varmaNotIdentified{err}
	}
	return err
}

type varmaNotIdentified struct{ error }

func (e varmaNotIdentified) Unwrap() []error { return []error{e.error, ErrNotIdentified} }
