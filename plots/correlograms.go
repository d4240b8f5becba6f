package plots

import (
	"cmp"
	"math"

	"gonum.org/v1/plot/vg"
)

// Correlograms shows autocorrelations and partial autocorrelations side by
// side, a row for each series, on one scale.
type Correlograms struct {
	Title      string
	XLabel     string // default "Lag"
	BoundLabel string // what the key calls the band; default "Range expected of white noise"
	Series     []Correlogram
}

// Correlogram is one row of [Correlograms].
type Correlogram struct {
	Name      string
	ACF, PACF []float64 // at lags 1, 2, …: lag 0 is left out; at most 10,000
	Bound     float64   // the band covers ±Bound, usually 1.96/√n
}

func (c Correlograms) draw(p *page) error {
	var all extent
	lags, undrawn := 1, 0
	for _, s := range c.Series {
		all.add(s.ACF...)
		all.add(s.PACF...)
		lags, undrawn = max(lags, len(s.ACF), len(s.PACF)), undrawn+len(s.ACF)+len(s.PACF)
	}
	if err := atMost(10_000, lags, "lag"); err != nil {
		return err
	}
	p.noteUndrawn(undrawn-all.n, "correlation")
	for _, s := range c.Series {
		all.add(0, 1.5*s.Bound, -1.5*s.Bound)
	}
	x, y := axis{to: float64(lags) + 1, unit: 1}, newAxis(scale{}, all, 0.08)
	grid := panels{columns: 2, height: 90, xLabel: cmp.Or(c.XLabel, "Lag"), yLabel: "Correlation", shareX: true, shareY: true}
	for _, s := range c.Series {
		prefix := ""
		if s.Name != "" {
			prefix = s.Name + ": "
		}
		for i, values := range [][]float64{s.ACF, s.PACF} {
			grid.each = append(grid.each, panel{title: prefix + []string{"ACF", "PACF"}[i], x: x, y: y, empty: extentOf(values...).n == 0,
				paint: func(f frame) { stems(f, values, s.Bound) }})
		}
	}
	p.heading(c.Title, []entry{
		swatchEntry(cmp.Or(c.BoundLabel, "Range expected of white noise"), sky.veil(bandOpacity)),
		markerEntry("Within it", circle, blue), markerEntry("Outside it", diamond, vermilion),
	})
	return p.plot(grid)
}

func stems(f frame, values []float64, bound float64) {
	if bound > 0 {
		f.box(sky.veil(bandOpacity), f.at(f.x.from, -bound), f.at(f.x.to, bound))
	}
	f.level(pen(ink, 0.5), 0)
	pitch := f.area.Size().X / vg.Length(f.x.to)
	for i, v := range values {
		if !drawable(v) {
			continue
		}
		colour, tip, lag := blue, circle, float64(i+1)
		if bound > 0 && math.Abs(v) > bound {
			colour, tip = vermilion, diamond
		}
		f.line(pen(colour, min(max(pitch/2, 0.3), 0.9)), f.at(lag, 0), f.at(lag, v))
		if pitch > 1.5 {
			f.marker(tip, colour, min(0.4*pitch, 1.7), f.at(lag, v))
		}
	}
}
