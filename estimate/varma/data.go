package varma

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Data is a series to fit. Every slice has one value per row, and no row is left out: a step that
// was not recorded is NaN.
type Data struct {
	// Names names the series. If it is nil they are y1, y2, ….
	Names []string
	// Y holds a slice for each series, the outcome first. NaN marks a missing value.
	Y [][]float64
	// Treatment is −1 or 1, and 0 or NaN where it is unknown. It is nil if nothing was tested.
	Treatment []float64
	// Inputs holds a slice for each further input. The model has a constant already.
	Inputs [][]float64
}

func (d Data) name(i int) string {
	if d.Names == nil {
		return fmt.Sprintf("y%d", i+1)
	}
	return d.Names[i]
}

func (d Data) validate() error {
	if len(d.Y) == 0 || len(d.Y[0]) == 0 {
		return errors.New("there is no series, or it has no rows")
	}
	n := len(d.Y[0])
	if d.Names != nil && len(d.Names) != len(d.Y) {
		return fmt.Errorf("there are %d names for %d series", len(d.Names), len(d.Y))
	}
	for i, y := range d.Y {
		if len(y) != n {
			return fmt.Errorf("series %q has %d rows, but the outcome has %d", d.name(i), len(y), n)
		}
		if t := slices.IndexFunc(y, func(x float64) bool { return math.Abs(x) > 1e100 }); t >= 0 {
			return fmt.Errorf("series %q is %v in row %d, but may be at most 1e100 in size", d.name(i), y[t], t)
		}
	}
	if d.Treatment != nil && len(d.Treatment) != n {
		return fmt.Errorf("the treatment has %d rows, but the outcome has %d", len(d.Treatment), n)
	}
	for t, u := range d.Treatment {
		if math.Abs(u) != 1 && u != 0 && !math.IsNaN(u) {
			return fmt.Errorf("the treatment is %v in row %d, but must be -1 or 1, or 0 if unknown", u, t)
		}
	}
	for k, input := range d.Inputs {
		if len(input) != n {
			return fmt.Errorf("input %d has %d rows, but the outcome has %d", k, len(input), n)
		}
	}
	return nil
}

// A panel is Data stored by rows.
type panel struct {
	data   Data
	d      int
	y      []float64 // (value − centre)/scale
	u      []float64 // 0 where unknown; nil without a treatment
	unsure []bool    // whether the treatment is unknown
	inputs *inputs   // the constant, and then those of data

	centre, scale []float64
}

// newPanel checks data and stores it as it is.
func newPanel(data Data) (*panel, error) {
	if err := data.validate(); err != nil {
		return nil, err
	}
	d, n := len(data.Y), len(data.Y[0])
	p := &panel{data: data, d: d, y: make([]float64, n*d), u: slices.Clone(data.Treatment), unsure: make([]bool, n)}
	for i, series := range data.Y {
		for t, y := range series {
			p.y[t*d+i] = y
		}
	}
	for t, u := range p.u {
		if math.Abs(u) != 1 {
			p.u[t], p.unsure[t] = 0, true
		}
	}
	var err error
	p.inputs, err = newInputs(data.Inputs, n)
	return p, err
}

// grain is what standardised values are rounded to. It is far below any noise that can be fitted,
// and hides the rounding error of a change of units, which could steer a search to another peak.
const grain = 1.0 / (1 << 32)

// standardise gives every series mean 0 and variance 1.
func (p *panel) standardise() error {
	p.centre, p.scale = make([]float64, p.d), make([]float64, p.d)
	for i, series := range p.data.Y {
		count, mean, squares := 0.0, 0.0, 0.0
		for _, y := range series {
			if !math.IsNaN(y) {
				count++
				step := y - mean
				mean += step / count
				squares += step * (y - mean)
			}
		}
		sd := math.Sqrt(squares / count)
		if count == 0 {
			return fmt.Errorf("series %q has no values: leave it out", p.data.name(i))
		}
		if sd <= 1e-14*math.Abs(mean) || sd < 1e-100 {
			return fmt.Errorf("series %q is constant: leave it out", p.data.name(i))
		}
		p.centre[i], p.scale[i] = mean, sd
		for t, y := range series {
			p.y[t*p.d+i] = math.RoundToEven((y-mean)/sd/grain) * grain
		}
	}
	return nil
}

// row returns the values of row t.
func (p *panel) row(t int) []float64 { return p.y[t*p.d:][:p.d] }

// observed returns the rows that have any value, and the number of values of each series.
func (p *panel) observed() (rows, counts []int) {
	rows, counts = make([]int, 0, len(p.unsure)), make([]int, p.d)
	for t := range p.unsure {
		seen := false
		for i, y := range p.row(t) {
			if !math.IsNaN(y) {
				counts[i]++
				seen = true
			}
		}
		if seen {
			rows = append(rows, t)
		}
	}
	return rows, counts
}
