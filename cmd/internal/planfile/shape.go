package planfile

import (
	"strings"

	"github.com/switchbench/switchbench/internal/files/seriesfile"
)

// A Shape holds the flags that made steps of the history's rows. The test's log is read with them too.
type Shape struct {
	Region string `json:"region,omitempty"`
	Every  string `json:"every,omitempty"`
	Window string `json:"window,omitempty"`
	Absent string `json:"absent,omitempty"`
	// Ratio is an outcome written as minutes/orders.
	Ratio  string `json:"ratio,omitempty"`
	Per    string `json:"per,omitempty"`
	Weight string `json:"weight,omitempty"`
}

// ShapeOf returns the shape that some flags give a file.
func ShapeOf(c seriesfile.Columns) Shape {
	s := Shape{Region: c.Region, Every: c.Every, Window: c.Window, Absent: c.Absent, Per: c.Per, Weight: c.Weight}
	if strings.Contains(c.Outcome, "/") {
		s.Ratio = c.Outcome
	}
	return s
}

// Complete returns the flags with the plan's shape wherever they are silent. Another outcome than the plan's does not get its denominator.
func (f *File) Complete(c seriesfile.Columns) seriesfile.Columns {
	s := f.Shape
	if c.Region == "" {
		c.Region = s.Region
	}
	if c.Absent == "" {
		c.Absent = s.Absent
	}
	if c.Every+c.Window == "" {
		c.Every, c.Window = s.Every, s.Window
	}
	if c.Per+c.Weight == "" && (c.Outcome == "" || c.Outcome == f.Outcome) {
		c.Per, c.Weight = s.Per, s.Weight
		if s.Ratio != "" {
			c.Outcome = s.Ratio
		}
	}
	return c
}
