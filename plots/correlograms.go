package plots

import (
	"cmp"
	"math"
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
	p.numbers = c.table()
	x, y := p.style.X.fit(extentOf(0, 0.8, float64(lags)+1), 0), p.style.valueY.fit(all, 0.08)
	x.unit = 1
	grid := panels{
		columns: 2, wanted: 60, height: 90, shareX: true, shareY: true,
		xLabel: p.style.X.label(x.caption(cmp.Or(c.XLabel, "Lag"))), yLabel: p.style.valueY.label(y.caption("Correlation")),
	}
	within, outside, clipped := blue, vermilion, 0
	for _, s := range c.Series {
		prefix := ""
		if s.Name != "" {
			prefix = s.Name + ": "
		}
		if p.style.colours(s.Name) {
			within, outside = ink, ink
		}
		for i, values := range [][]float64{s.ACF, s.PACF} {
			grid.each = append(grid.each, panel{title: prefix + []string{"ACF", "PACF"}[i], x: x, y: y, empty: extentOf(values...).n == 0,
				paint: func(f frame) { s.stems(f, values) }})
			for k, v := range values {
				if drawable(v) && x.shows(float64(k+1)) && !y.shows(v) {
					clipped++
				}
			}
		}
	}
	p.heading(c.Title, []entry{
		swatchEntry(cmp.Or(c.BoundLabel, "Range expected of white noise"), sky.veil(bandOpacity)),
		markerEntry("Within it", circle, within), markerEntry("Outside it", diamond, outside),
	})
	p.noteClipped(clipped, "correlation")
	return p.plot(grid)
}

func (c Correlogram) stems(f frame, values []float64) {
	if c.Bound > 0 {
		f.box(sky.veil(bandOpacity), xy(f.area.Min.X, f.at(0, -c.Bound).Y), xy(f.area.Max.X, f.at(0, c.Bound).Y))
	}
	f.level(pen(ink, 0.5), 0)
	pitch := f.place(2, 0).X - f.place(1, 0).X
	for i, v := range values {
		colour, tip, lag := blue, circle, float64(i+1)
		if !drawable(v) || !f.x.shows(lag) {
			continue
		}
		if c.Bound > 0 && math.Abs(v) > c.Bound {
			colour, tip = vermilion, diamond
		}
		colour = f.style.colour(c.Name, colour)
		f.line(pen(colour, min(max(pitch/2, 0.3), 0.9)), f.at(lag, 0), f.at(lag, v))
		if pitch > 1.5 && f.y.shows(v) {
			f.marker(tip, colour, min(0.4*pitch, 1.7), f.at(lag, v))
		}
	}
}
