package external

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/contract"
)

// An Estimator sends each log to a program.
type Estimator struct {
	Program *Program
}

type estimateRequest struct {
	Type           string          `json:"type"`
	Protocol       int             `json:"protocol"`
	Series         []string        `json:"series"`
	Y              []numbers       `json:"y"`
	CovariateNames []string        `json:"covariate_names"`
	Covariates     []numbers       `json:"covariates"`
	StateNames     []string        `json:"state_names"`
	State          []numbers       `json:"state"`
	FinalState     numbers         `json:"final_state"`
	Treatment      []estimate.Arm  `json:"treatment"`
	Probability    numbers         `json:"probability"`
	Day            []int           `json:"day"`
	Step           []int           `json:"step"`
	StepsPerDay    int             `json:"steps_per_day"`
	FreshDays      bool            `json:"fresh_days"`
	Params         json.RawMessage `json:"params,omitempty"`
}

type estimateReply struct {
	ATE           *float64 `json:"ate"`
	SE            float64  `json:"se"`
	Low           *float64 `json:"low"`
	High          *float64 `json:"high"`
	PValue        float64  `json:"p_value"`
	Converged     *bool    `json:"converged"`
	Warnings      []string `json:"warnings"`
	Error         string   `json:"error"`
	NotIdentified string   `json:"not_identified"`
}

func (r *estimateReply) check() error {
	switch {
	case r.ATE == nil && r.Error == "" && r.NotIdentified == "":
		return errors.New("it needs an ate, or else an error or not_identified with the reason")
	case r.SE < 0 || r.PValue < 0 || r.PValue > 1:
		return errors.New("se cannot be negative, and p_value lies from 0 to 1")
	case (r.Low == nil) != (r.High == nil) || r.Low != nil && *r.Low > *r.High:
		return errors.New("give both low and high, in that order, or neither")
	}
	return nil
}

func split(columns []estimate.Column) (names []string, values []numbers) {
	names, values = []string{}, []numbers{}
	for _, c := range columns {
		names, values = append(names, c.Name), append(values, c.Values)
	}
	return names, values
}

// Estimate implements [estimate.Estimator].
func (e Estimator) Estimate(s *estimate.Series) (estimate.Result, error) {
	request := estimateRequest{
		Type: "estimate", Protocol: protocol, Treatment: s.Arms, Probability: s.Randomisation.Probabilities,
		Day: s.Day, Step: s.Step, StepsPerDay: s.StepsPerDay, FreshDays: s.FreshDays, Params: e.Program.command.Params,
	}
	request.Series, request.Y = split(s.Y)
	request.CovariateNames, request.Covariates = split(s.Covariates)
	request.StateNames, request.State = split(s.State)
	request.FinalState = s.FinalState
	child, err := e.Program.pool.acquire(e.Program)
	if err != nil {
		return estimate.Result{}, err
	}
	var reply estimateReply
	if err := call(e.Program, child, request, &reply); err != nil {
		return estimate.Result{}, err
	}
	e.Program.pool.release(child)
	return reply.result()
}

func (r *estimateReply) result() (estimate.Result, error) {
	switch {
	case r.NotIdentified != "":
		return estimate.Result{}, fmt.Errorf("%w: %s", estimate.ErrNotIdentified, r.NotIdentified)
	case r.Error != "":
		return estimate.Result{}, errors.New(r.Error)
	}
	result := estimate.Result{ATE: *r.ATE, SE: r.SE, PValue: r.PValue, Warnings: r.Warnings, Unconverged: r.Converged != nil && !*r.Converged}
	if r.Low != nil {
		result.Low, result.High = *r.Low, *r.High
	}
	return contract.Complete(result)
}
