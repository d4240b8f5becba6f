package varma

import (
	"fmt"
	"math"
	"slices"
)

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

// newPanel stores valid data as it is.
func newPanel(data Data) (*panel, error) {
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
	p.inputs, err = newInputs(data.Inputs, data.Factors, n)
	return p, err
}

// standardPanel checks that data can be fitted at orders p and q, and stores it standardised.
func standardPanel(data Data, p, q int, method Method) (*panel, error) {
	if err := data.validate(); err != nil {
		return nil, err
	}
	if err := data.shape().check(p, q, method); err != nil {
		return nil, err
	}
	from, err := newPanel(data)
	if err != nil {
		return nil, err
	}
	return from, from.standardise()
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
