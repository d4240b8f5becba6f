package planfile

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/switchbench/switchbench/estimate"
)

// A History is the last whole days of the history that a plan was made from.
type History struct {
	// FirstDate is empty if the history has no dates.
	FirstDate string `json:"first_date,omitempty"`
	// Columns holds the outcome and then the covariates.
	Columns []Column `json:"columns"`
}

// A Column has a value for each step of each day, which is null if it is missing.
type Column struct {
	Name   string     `json:"name"`
	Values []*float64 `json:"values"`
}

// NewHistory stores whole days, the first of which has the date given, unless that is zero.
func NewHistory(days *estimate.Series, first time.Time) *History {
	h := new(History)
	if !first.IsZero() {
		h.FirstDate = first.Format(time.DateOnly)
	}
	for _, c := range append(days.Y[:1:1], days.Covariates...) {
		values := make([]*float64, len(c.Values))
		for t, v := range c.Values {
			if !math.IsNaN(v) {
				values[t] = &v
			}
		}
		h.Columns = append(h.Columns, Column{c.Name, values})
	}
	return h
}

// Days returns what [NewHistory] was given.
func (h *History) Days(stepsPerDay int) (days *estimate.Series, first time.Time) {
	var columns []estimate.Column
	for _, c := range h.Columns {
		values := make([]float64, len(c.Values))
		for t, v := range c.Values {
			values[t] = math.NaN()
			if v != nil {
				values[t] = *v
			}
		}
		columns = append(columns, estimate.Column{Name: c.Name, Values: values})
	}
	days = &estimate.Series{Y: columns[:1], Covariates: columns[1:], StepsPerDay: stepsPerDay}
	days.Day, days.Step = estimate.Calendar(len(columns[0].Values), stepsPerDay)
	first, _ = time.Parse(time.DateOnly, h.FirstDate) // No date gives the zero time.
	return days, first
}

func (h *History) validate(stepsPerDay int) error {
	if _, err := time.Parse(time.DateOnly, h.FirstDate); err != nil && h.FirstDate != "" {
		return fmt.Errorf("history: the first_date %q is not YYYY-MM-DD", h.FirstDate)
	}
	if len(h.Columns) == 0 {
		return errors.New("history: there are no columns")
	}
	rows := len(h.Columns[0].Values)
	for _, c := range h.Columns {
		if len(c.Values) != rows || rows == 0 || rows%stepsPerDay != 0 {
			return fmt.Errorf("history: the %d values of %q do not fill its days", len(c.Values), c.Name)
		}
	}
	return nil
}
