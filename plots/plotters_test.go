package plots

import (
	"image/color"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

// trail is the paths that a plotter fills and strokes, on a canvas 100 points square.
type trail struct{ fills, strokes []vg.Path }

func plotted(plotter plot.Plotter, x, y plot.Axis) trail {
	var c recorder.Canvas
	plotter.Plot(draw.NewCanvas(&c, 100, 100), &plot.Plot{X: x, Y: y})
	var out trail
	for _, action := range c.Actions {
		switch a := action.(type) {
		case *recorder.Fill:
			out.fills = append(out.fills, a.Path)
		case *recorder.Stroke:
			out.strokes = append(out.strokes, a.Path)
		}
	}
	return out
}

func linear(lo, hi float64) plot.Axis { return plot.Axis{Min: lo, Max: hi, Scale: plot.LinearScale{}} }

func mixture(centres []float64, sigma, x float64) (density float64) {
	for _, centre := range centres {
		density += distuv.Normal{Mu: centre, Sigma: sigma}.Prob(x) / float64(len(centres))
	}
	return density
}

func TestAViolinShowsItsStatistics(t *testing.T) {
	values := []float64{80, 10, 20, 30, 60}
	v, err := NewViolin(40, 0, values)
	if err != nil {
		t.Fatal(err)
	}
	if x0, x1, y0, y1 := v.DataRange(); x0 != 0 || x1 != 0 || y0 != 10 || y1 != 80 || values[0] != 80 {
		t.Errorf("the range is %g to %g by %g to %g, and the values %v", x0, x1, y0, y1, values)
	}
	got := plotted(v, linear(-1, 1), linear(0, 100))
	for i, want := range [][2]float64{{12, 76}, {20, 60}, {30, 30}} { // the middle 90%, the middle 50% and the median
		bar := got.strokes[len(got.strokes)-3+i]
		near(t, "a bar's start", bar[0].Pos.Y.Points(), want[0], 1e-9)
		near(t, "a bar's end", bar[1].Pos.Y.Points(), want[1], 1e-9)
	}
	near(t, "the mean", got.fills[len(got.fills)-1][0].Pos.Y.Points(), 40, 1e-9)
	sigma := 0.9 * math.Sqrt(850) * math.Pow(5, -0.2)
	peak := slices.Max(series(701, func(i int) float64 { return mixture(values, sigma, 10+float64(i)/10) }))
	for _, corner := range got.fills[0][:len(got.fills[0])-1] {
		near(t, "the half width", math.Abs(corner.Pos.X.Points()-50), 20*mixture(values, sigma, corner.Pos.Y.Points())/peak, 0.02)
	}
}

// Values evenly spaced in their logarithms make a violin that is symmetric on a log axis, either way up.
func TestAViolinFollowsTheScaleOfItsAxis(t *testing.T) {
	v, err := NewViolin(40, 0, []float64{0, 1, 10, 100, 1000, 10_000})
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range []plot.Normalizer{plot.LogScale{}, plot.InvertedScale{Normalizer: plot.LogScale{}}} {
		body := plotted(v, linear(-1, 1), plot.Axis{Min: 1, Max: 10_000, Scale: s}).fills[0]
		side := body[:len(body)/2]
		for i, corner := range side {
			near(t, "the side", corner.Pos.X.Points(), side[len(side)-1-i].Pos.X.Points(), 1e-9)
		}
	}
}

func TestPlottersStayInsideTheAxes(t *testing.T) {
	values := newMaker().normal(200, 0, 1)
	v, _ := NewViolin(40, 0.25, values)
	v.MeanColor = nil
	d, _ := NewDensity(values)
	for _, got := range []trail{plotted(v, linear(0, 0.5), linear(0.2, 1)), plotted(d, linear(-1, 2), linear(0.1, 0.3))} {
		if len(got.fills) != 1 {
			t.Errorf("%d shapes are filled", len(got.fills))
		}
		for _, corner := range slices.Concat(append(got.fills, got.strokes...)...) {
			if p := corner.Pos; min(p.X, p.Y) < -1e-6 || max(p.X, p.Y) > 100+1e-6 {
				t.Fatalf("a point is at %v", p)
			}
		}
	}
}

func TestADensityIsAMixtureOfNormals(t *testing.T) {
	values := []float64{1, 2, 4, 8, 1e6} // the last must not make the curve too coarse for the others
	d, err := NewDensity(values)
	if err != nil {
		t.Fatal(err)
	}
	sigma := 0.9 * 6 / 1.34 * math.Pow(5, -0.2)
	near(t, "the bandwidth", d.Bandwidth, sigma, 1e-12)
	near(t, "the density at 3", d.At(3), mixture(values, sigma, 3), 1e-12)
	lo, hi, _, peak := d.DataRange()
	near(t, "the left end", lo, 1-3*sigma, 1e-9)
	near(t, "the right end", hi, 1e6+3*sigma, 1e-6)
	near(t, "the peak", peak, slices.Max(series(800, func(i int) float64 { return mixture(values, sigma, float64(i)/100) })), 5e-4)
	for _, corner := range plotted(d, linear(0, 10), linear(0, 0.1)).strokes[0] {
		near(t, "the curve", corner.Pos.Y.Points()/1000, mixture(values, sigma, corner.Pos.X.Points()/10), 1e-9)
	}
	d.Peak = 1
	_, _, _, peak = d.DataRange()
	near(t, "the scaled peak", peak, 1, 1e-12)
}

func TestPlottersRefuseWhatTheyCannotDraw(t *testing.T) {
	for _, values := range [][]float64{nil, {1, nan}, {1, math.Inf(1)}} {
		_, violinErr := NewViolin(10, 0, values)
		_, densityErr := NewDensity(values)
		if violinErr == nil || densityErr == nil {
			t.Errorf("%v gives errors %v and %v", values, violinErr, densityErr)
		}
	}
	if _, err := NewDensity([]float64{2, 2}); err == nil {
		t.Error("equal values have a density")
	}
	for _, empty := range []plot.Plotter{&Violin{FillColor: color.Black}, &Density{FillColor: color.Black}} {
		if got := plotted(empty, linear(-1, 1), linear(-1, 1)); len(got.fills)+len(got.strokes) > 0 {
			t.Errorf("an empty %T draws something", empty)
		}
	}
}
