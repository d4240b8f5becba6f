package plots

import (
	"errors"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Density is a plot.Plotter that draws a Gaussian kernel density estimate, as
// [Densities] does, to three bandwidths beyond the values. Make one with
// [NewDensity]. It is the density of the values whatever the scales of the
// plot; for that of their logarithms, give it those.
type Density struct {
	Bandwidth float64        // the kernel's standard deviation
	Peak      float64        // if positive, the curve is scaled to this height, not to an area of one
	FillColor color.Color    // nil for none
	LineStyle draw.LineStyle // of the curve

	sorted []float64
}

var (
	_ plot.Plotter     = (*Density)(nil)
	_ plot.DataRanger  = (*Density)(nil)
	_ plot.Thumbnailer = (*Density)(nil)
)

// NewDensity returns a blue density of a copy of some values, which must be
// finite and not all equal. Its bandwidth is Silverman's,
// 0.9·min(sd, IQR/1.34)·n^(−1/5), as in R.
func NewDensity(values []float64) (*Density, error) {
	sorted, err := sortedCopy(values)
	if err != nil {
		return nil, err
	}
	if !varies(sorted) {
		return nil, errors.New("plots: a density needs at least two different values")
	}
	return newDensity(newKDE(sorted, 0), pen(blue, 1.3)), nil
}

func newDensity(k kde, style draw.LineStyle) *Density {
	return &Density{Bandwidth: k.bandwidth, FillColor: hueOf(style.Color).veil(0.18), LineStyle: style, sorted: k.sorted}
}

// At returns the estimated density at x, whatever the Peak.
func (d *Density) At(x float64) float64 { return d.kde().density(x) }

// kde keeps the bandwidth wide enough for floating point to resolve.
func (d *Density) kde() kde {
	least := 1 / largest
	if n := len(d.sorted); n > 0 {
		least = max(least, 1e-13*max(-d.sorted[0], d.sorted[n-1]))
	}
	if d.Bandwidth > least {
		return kde{d.sorted, min(d.Bandwidth, largest)}
	}
	return kde{d.sorted, least}
}

// curve returns the part of the whole curve from lo to hi, at the height that it is drawn.
func (d *Density) curve(lo, hi float64) curve {
	if len(d.sorted) == 0 {
		return curve{}
	}
	k := d.kde()
	first, last := d.sorted[0]-3*k.bandwidth, d.sorted[len(d.sorted)-1]+3*k.bandwidth
	lo, hi = max(lo, first), min(hi, last)
	if !(lo < hi) {
		return curve{}
	}
	const leastSteps = 160
	c := k.trace(lo, hi, leastSteps)
	if d.Peak > 0 {
		peak := c.peak
		if lo > first || hi < last {
			peak = max(peak, k.trace(first, last, leastSteps).peak)
		}
		for i := range c.density {
			c.density[i] *= d.Peak / peak
		}
		c.peak *= d.Peak / peak
	}
	return c
}

func (d *Density) whole() curve { return d.curve(math.Inf(-1), math.Inf(1)) }

// Plot implements plot.Plotter.
func (d *Density) Plot(c draw.Canvas, p *plot.Plot) {
	at := func(x, y float64) vg.Point {
		return xy(c.X(nearby(normalize(p.X, x))), c.Y(nearby(normalize(p.Y, y))))
	}
	shape := d.curve(p.X.Min, p.X.Max)
	if len(shape.x) == 0 {
		return
	}
	line := make([]vg.Point, len(shape.x))
	for i, x := range shape.x {
		line[i] = at(x, shape.density[i])
	}
	if d.FillColor != nil {
		foot := []vg.Point{at(shape.x[len(line)-1], 0), at(shape.x[0], 0)}
		c.FillPolygon(d.FillColor, c.ClipPolygonXY(slices.Concat(line, foot)))
	}
	c.StrokeLines(d.LineStyle, c.ClipLinesXY(line)...)
}

// DataRange implements plot.DataRanger.
func (d *Density) DataRange() (xmin, xmax, ymin, ymax float64) {
	c := d.whole()
	if len(c.x) == 0 {
		return 0, 0, 0, 0
	}
	return c.x[0], c.x[len(c.x)-1], 0, c.peak
}

// Thumbnail implements plot.Thumbnailer.
func (d *Density) Thumbnail(c *draw.Canvas) {
	left, right := xy(c.Min.X, c.Center().Y), xy(c.Max.X, c.Center().Y)
	if d.FillColor != nil {
		c.FillPolygon(d.FillColor, []vg.Point{c.Min, xy(c.Max.X, c.Min.Y), right, left})
	}
	c.StrokeLines(d.LineStyle, []vg.Point{left, right})
}

// normalize is a.Norm, but infinite where a log scale would panic.
func normalize(a plot.Axis, v float64) float64 {
	switch s := a.Scale.(type) {
	case plot.InvertedScale:
		a.Scale = s.Normalizer
		return 1 - normalize(a, v)
	case plot.LogScale, *plot.LogScale:
		if v <= 0 {
			return math.Inf(-1)
		}
	}
	return a.Norm(v)
}
