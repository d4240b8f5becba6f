package plots

import (
	"errors"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Violin is a plot.Plotter that draws one distribution, as [Violins] does: its
// density between its extremes, bars over its middle 50% and 90%, its median
// and its mean. Make one with [NewViolin].
//
// The density is a Gaussian kernel estimate along the axis as it is drawn, so on
// a log scale it is that of the logarithms of the positive values. Its bandwidth
// is Silverman's, or a hundredth of the range in view if that is larger.
type Violin struct {
	Location   float64   // on the x axis, or on the y axis if Horizontal
	Width      vg.Length // where the density is highest
	Horizontal bool

	FillColor color.Color    // nil for none
	LineStyle draw.LineStyle // of the outline
	BoxColor  color.Color    // of the bars and the median; nil for none
	MeanColor color.Color    // nil for none

	sorted []float64
}

var (
	_ plot.Plotter     = (*Violin)(nil)
	_ plot.DataRanger  = (*Violin)(nil)
	_ plot.GlyphBoxer  = (*Violin)(nil)
	_ plot.Thumbnailer = (*Violin)(nil)
)

// NewViolin returns a blue violin of a copy of some values, which must be finite.
func NewViolin(width vg.Length, location float64, values []float64) (*Violin, error) {
	sorted, err := sortedCopy(values)
	if err != nil {
		return nil, err
	}
	if !(width > 0) || !drawable(location) {
		return nil, errors.New("plots: a violin needs a positive width and a finite location")
	}
	return newViolin(width, location, sorted), nil
}

func newViolin(width vg.Length, location float64, sorted []float64) *Violin {
	return &Violin{
		Location: location, Width: width, sorted: sorted,
		FillColor: sky.veil(0.5), LineStyle: pen(blue, 0.6), BoxColor: ink, MeanColor: vermilion,
	}
}

// Plot implements plot.Plotter.
func (v *Violin) Plot(c draw.Canvas, p *plot.Plot) {
	along, across := p.Y, p.X
	if v.Horizontal {
		along, across = p.X, p.Y
	}
	centre := normalize(across, v.Location)
	if len(v.sorted) == 0 || !onAxis(centre) {
		return
	}
	// at is the point at a share of the values' axis, and some way to one side.
	at := func(share float64, aside vg.Length) vg.Point {
		if v.Horizontal {
			return xy(c.X(nearby(share)), c.Y(centre)+aside)
		}
		return xy(c.X(centre)+aside, c.Y(nearby(share)))
	}
	v.plotBody(&c, along, at)
	share := func(p float64) float64 { return normalize(along, quantile(v.sorted, p)) }
	if v.BoxColor != nil {
		c.StrokeLines(pen(v.BoxColor, 0.8), c.ClipLinesXY([]vg.Point{at(share(0.05), 0), at(share(0.95), 0)})...)
		c.StrokeLines(pen(v.BoxColor, min(4, v.Width/5)), c.ClipLinesXY([]vg.Point{at(share(0.25), 0), at(share(0.75), 0)})...)
		if half := min(7, 0.35*v.Width); onAxis(share(0.5)) {
			c.StrokeLines(pen(v.BoxColor, 1.1), []vg.Point{at(share(0.5), -half), at(share(0.5), half)})
		}
	}
	if mean := normalize(along, stat.Mean(v.sorted, nil)); v.MeanColor != nil && onAxis(mean) {
		markMean(&c, v.MeanColor, at(mean, 0))
	}
}

// plotBody draws the density, or a bar if the values are too close to tell apart.
func (v *Violin) plotBody(c *draw.Canvas, along plot.Axis, at func(float64, vg.Length) vg.Point) {
	var shares []float64
	for _, value := range v.sorted {
		if share := normalize(along, value); !math.IsInf(share, 0) {
			shares = append(shares, nearby(share))
		}
	}
	if len(shares) == 0 {
		return
	}
	slices.Sort(shares) // the axis may be inverted
	lo, hi := max(shares[0], 0), min(shares[len(shares)-1], 1)
	if lo > hi+1e-9 {
		return
	}
	if length := at(hi, 0).Sub(at(lo, 0)); length.X+length.Y < 0.5 {
		c.StrokeLines(pen(v.LineStyle.Color, 2*v.LineStyle.Width), []vg.Point{at(lo, -v.Width/2), at(lo, v.Width/2)})
		return
	}
	k := newKDE(shares, (hi-lo)/100)
	shape := k.trace(lo, hi, 48)
	peak := shape.peak
	if shares[0] < 0 || shares[len(shares)-1] > 1 { // the peak may be out of view
		for percent := range 101 {
			peak = max(peak, k.density(shares[percent*(len(shares)-1)/100]))
		}
	}
	n := len(shape.x)
	outline := make([]vg.Point, 2*n)
	for i, share := range shape.x {
		reach := v.Width / 2 * vg.Length(shape.density[i]/peak)
		outline[i], outline[2*n-1-i] = at(share, reach), at(share, -reach)
	}
	if v.FillColor != nil {
		c.FillPolygon(v.FillColor, outline)
	}
	// An end that the axis cuts off is left open.
	one, other := outline[:n:n], outline[n:]
	if onAxis(shares[len(shares)-1]) {
		one = append(one, outline[n])
	}
	if onAxis(shares[0]) {
		other = append(other, outline[0])
	}
	c.StrokeLines(v.LineStyle, one, other)
}

func markMean(c *draw.Canvas, colour color.Color, at vg.Point) {
	edge := white
	if !hueOf(colour).dark() {
		edge = ink
	}
	c.FillPolygon(edge, diamond.outline(at, 3.1))
	c.FillPolygon(colour, diamond.outline(at, 2.4))
}

// DataRange implements plot.DataRanger.
func (v *Violin) DataRange() (xmin, xmax, ymin, ymax float64) {
	values := extentOf(v.sorted...)
	if v.Horizontal {
		return values.lo, values.hi, v.Location, v.Location
	}
	return v.Location, v.Location, values.lo, values.hi
}

// GlyphBoxes implements plot.GlyphBoxer, so that a plot leaves room for the violin's width.
func (v *Violin) GlyphBoxes(p *plot.Plot) []plot.GlyphBox {
	half := (v.Width + v.LineStyle.Width) / 2
	if v.Horizontal {
		return []plot.GlyphBox{{X: 0.5, Y: normalize(p.Y, v.Location), Rectangle: vg.Rectangle{Min: xy(0, -half), Max: xy(0, half)}}}
	}
	return []plot.GlyphBox{{X: normalize(p.X, v.Location), Y: 0.5, Rectangle: vg.Rectangle{Min: xy(-half, 0), Max: xy(half, 0)}}}
}

// Thumbnail implements plot.Thumbnailer.
func (v *Violin) Thumbnail(c *draw.Canvas) {
	corners := []vg.Point{c.Min, xy(c.Max.X, c.Min.Y), c.Max, xy(c.Min.X, c.Max.Y), c.Min}
	if v.FillColor != nil {
		c.FillPolygon(v.FillColor, corners)
	}
	c.StrokeLines(v.LineStyle, corners)
}
