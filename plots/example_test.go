package plots_test

import (
	"fmt"
	"io"
	"log"
	"os"
	"regexp"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/switchbench/switchbench/plots"
)

func Example() {
	dir, err := os.MkdirTemp("", "figures")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	figure := plots.Violins{
		Title:  "Squared error by design",
		YLabel: "Squared error",
		Groups: []plots.Sample{
			{Name: "AD", Values: []float64{0.2, 0.9, 0.4, 1.3}},
			{Name: "AT", Values: []float64{6.1, 9.4, 7.7}, Failed: 1},
		},
	}
	if err := plots.Save(figure, dir, "errors"); err != nil {
		fmt.Println(err)
	}
	files, _ := os.ReadDir(dir)
	for _, file := range files {
		fmt.Println(file.Name())
	}
	// Output:
	// errors.csv
	// errors.pdf
	// errors.png
	// errors.svg
}

// A figure for one column of a paper, with no title, a log scale and a colour for each design.
func ExampleStyled() {
	figure := plots.Styled{
		Figure: plots.Violins{YLabel: "Squared error", Groups: []plots.Sample{
			{Name: "AD", Values: []float64{0.2, 0.9, 0.4, 1.3}},
			{Name: "AT", Values: []float64{6.1, 9.4, 7.7}},
		}},
		Style: plots.Style{
			Width: 3.3 * vg.Inch, Height: 2.5 * vg.Inch, FontSize: 8, Title: new(""),
			Y:      plots.Axis{Scale: plots.Log, Min: new(0.1)},
			Series: []string{"AT", "AD", "UR"},
		},
	}
	svg, err := plots.Render(figure, plots.SVG)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(regexp.MustCompile(`width=".*pt"`).FindString(string(svg)))
	// Output: width="237.6pt" height="180pt"
}

// Violins in a plot of your own, with one of gonum's plotters over them.
func ExampleViolin() {
	p := plot.New()
	p.Y.Label.Text = "Estimated effect"
	p.NominalX("AD", "AT")
	for i, estimates := range [][]float64{{1.8, 2.1, 2.0, 2.3, 1.9}, {0.4, 3.1, 2.6, 1.2, 1.7}} {
		violin, err := plots.NewViolin(vg.Inch, float64(i), estimates)
		if err != nil {
			log.Fatal(err)
		}
		violin.LineStyle.Color = plots.Palette(i)
		p.Add(violin)
	}
	truth := plotter.NewFunction(func(float64) float64 { return 2 })
	p.Add(truth)
	p.Legend.Add("True effect", truth)

	picture, err := p.WriterTo(4*vg.Inch, 3*vg.Inch, "svg") // or p.Save
	if err == nil {
		_, err = picture.WriteTo(io.Discard)
	}
	fmt.Println(p.Y.Min, p.Y.Max, err)
	// Output: 0.4 3.1 <nil>
}

// A density in a plot of your own, with its entry in the legend.
func ExampleDensity() {
	density, err := plots.NewDensity([]float64{1, 2, 4, 8, 16})
	if err != nil {
		log.Fatal(err)
	}
	p := plot.New()
	p.Add(plotter.NewGrid(), density)
	p.Legend.Add("Indicator", density)

	picture, err := p.WriterTo(4*vg.Inch, 3*vg.Inch, "svg") // or p.Save
	if err == nil {
		_, err = picture.WriteTo(io.Discard)
	}
	fmt.Printf("bandwidth %.3f, from %.2f to %.2f, %v\n", density.Bandwidth, p.X.Min, p.X.Max, err)
	// Output: bandwidth 2.921, from -7.76 to 24.76, <nil>
}
