package plots

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// sweeps returns the figures that a sweep or a benchmark would draw.
func sweeps() map[string]Figure {
	m := newMaker()
	return map[string]Figure{
		"lines-levels": blockLengths(),
		"lines-power":  Styled{powerCurves(), Style{Value: Axis{Min: new(0.0), Max: new(1.0)}}},
		"lines-ranks": Lines{Title: "Ranking", XLabel: "Iterations", YLabel: "Rank", Ranks: true, Panels: []LinePanel{{Lines: []Line{
			{Name: "AD", X: []float64{10, 50, 500}, Y: []float64{1, 1, 2}}, {Name: "AT", X: []float64{10, 50, 500}, Y: []float64{3, 2, 3}},
			{Name: "UR", X: []float64{10, 50, 500}, Y: []float64{2, 3, 1}}}}}},
		"heatmap-square":   bowl(45, 45, 1),
		"heatmap-wide":     bowl(2, 1000, 1),
		"heatmap-tall":     bowl(1000, 2, 1),
		"heatmap-coverage": m.coverageMap(),
		"heatmap-board":    m.scoreboard(),
	}
}

func blockLengths() Lines {
	x := series(20, func(i int) float64 { return float64(i + 1) })
	y := series(20, func(i int) float64 { return 9/(x[i]*x[i]) + 0.08*x[i] })
	times := func(f float64) []float64 { return series(len(y), func(k int) float64 { return f * y[k] }) }
	return Lines{
		Title: "MSE by block length", XLabel: "Block length (steps)", YLabel: "MSE", BandLabel: "95% interval",
		Panels: []LinePanel{{Lines: []Line{{Name: "Switchback", X: x, Y: y, Low: times(0.88), High: times(1.12)}}}},
		Levels: []Level{{Name: "AD", Value: 2.1, Low: 1.9, High: 2.3}, {Name: "UR", Value: 6, Low: 5.4, High: 6.6}},
		Marks:  []Mark{{Point: 5, Label: "block = 6"}},
	}
}

func powerCurves() Lines {
	l := Lines{Title: "Power by lift", XLabel: "Lift (%)", YLabel: "Power", Target: &Reference{"80% power", 0.8}, Panels: make([]LinePanel, 2)}
	x := []float64{0, 1, 2, 3, 4, 6}
	for k := range l.Panels {
		l.Panels[k].Title = estimatorNames[k]
		for i, name := range designNames[:3] {
			y := series(len(x), func(j int) float64 { return 1 - 0.95*math.Exp(-x[j]*x[j]/float64(3+4*i+5*k)) })
			l.Panels[k].Lines = append(l.Panels[k].Lines, Line{Name: name, X: x, Y: y})
		}
	}
	return l
}

// bowl is a map whose best cell is a third of the way along and down, and whose first cell failed.
func bowl(rows, columns, panels int) HeatMap {
	h := HeatMap{Title: "MSE by block length and days", XLabel: "Block length", YLabel: "Days", ValueLabel: "MSE"}
	for i := range rows {
		h.Rows = append(h.Rows, strconv.Itoa(i+1))
	}
	for i := range columns {
		h.Columns = append(h.Columns, strconv.Itoa(i+1))
	}
	for k := range panels {
		cells := make([][]HeatCell, rows)
		for i := range cells {
			for j := range columns {
				away := math.Hypot(float64(i-rows/3)/float64(rows), float64(j-columns/3)/float64(columns))
				cells[i] = append(cells[i], HeatCell{Value: float64(k+1) * (0.3 + 40*away*away), Best: away == 0})
			}
		}
		cells[0][0].Absent = "failed"
		h.Panels = append(h.Panels, HeatPanel{estimatorNames[k], cells})
	}
	return h
}

func (m maker) coverageMap() HeatMap {
	h := bowl(4, 5, 2)
	h.Title, h.ValueLabel, h.Centre = "Coverage", "Coverage", &Reference{"Nominal", 0.95}
	for _, each := range h.Panels {
		for _, row := range each.Cells {
			for j := range row {
				row[j].Value = 1 - 0.05*float64(j+1)*m.Float64()
			}
		}
	}
	return h
}

func (m maker) scoreboard() HeatMap {
	h := HeatMap{
		Title: "Scoreboard", ValueLabel: "RMSE over the best in its world", Highlight: []int{3, 17}, HighlightName: "Yours", Panels: make([]HeatPanel, 1),
		Columns: []string{"market", "city", "arma-positive", "arma-negative", "white-noise", "long-carryover", "queue", "inventory", "seasonal", "heavy-tails", "drift"},
	}
	for i := range 60 {
		h.Rows = append(h.Rows, fmt.Sprintf("%s + %s", designNames[i%11], []string{"varma", "mean-difference", "lag-regression", "lstd", "burn-in", "differences-in-q"}[i/11]))
		row := make([]HeatCell, len(h.Columns))
		for j := range row {
			if row[j].Value = math.Exp(0.1 + float64(i)/12*m.Float64()); i == j {
				row[j] = HeatCell{Value: 1, Best: true}
			} else if m.IntN(30) == 0 {
				row[j].Absent = []string{"failed", "not identified"}[m.IntN(2)]
			}
		}
		h.Panels[0].Cells = append(h.Panels[0].Cells, row)
	}
	return h
}

func TestLevelsTargetsAndMarksStandAtTheirValues(t *testing.T) {
	f := blockLengths()
	f.Target, f.BandLabel = &Reference{Value: 8}, ""
	d := drawn(t, f, Style{})
	_, zero := d.find(t, "0").middle()
	_, eight := d.find(t, "8").middle()
	value := func(p [2]float64) float64 { return 8 * (p[1] - zero) / (eight - zero) }
	five, _ := d.find(t, "5").middle()
	fifteen, _ := d.find(t, "15").middle()
	found := 0
	for _, shape := range d.shapes {
		first := shape.points[0]
		dashed, wide := strings.Contains(shape.style, "dasharray"), len(shape.points) == 2 && shape.points[1][0]-first[0] > 400
		switch {
		case dashed && wide:
			for colour, want := range map[string]float64{"#D55E00": 2.1, "#009E73": 6, "#222222": 8} {
				if strings.Contains(shape.style, colour) {
					near(t, "the level in "+colour, value(first), want, 0.01)
					found++
				}
			}
		case len(shape.points) == 25 && first[1] > eight && strings.Contains(shape.style, "#222222"): // the ring, from its right
			near(t, "the ring's y", value(first), 9.0/36+0.48, 0.01)
			near(t, "the ring's x", 5+10*(first[0]-4.6-five)/(fifteen-five), 6, 0.01)
			found++
		}
	}
	if found != 4 {
		t.Errorf("found %d of two levels, a target and a ring", found)
	}
	d.find(t, "block = 6")
}

func TestRanksRunDownwards(t *testing.T) {
	d := drawn(t, sweeps()["lines-ranks"], Style{})
	if d.find(t, "1").y >= d.find(t, "2").y || d.find(t, "2").y >= d.find(t, "3").y {
		t.Error("the first rank is not at the top")
	}
}

// A chequerboard has only the colours at the two ends of the scale.
func TestAHeatMapOmitsNoCell(t *testing.T) {
	for _, size := range [][2]int{{45, 45}, {2, 1000}, {1000, 2}} {
		h := bowl(size[0], size[1], 1)
		for i, row := range h.Panels[0].Cells {
			for j := range row {
				row[j] = HeatCell{Value: float64((i + j) % 2), Text: " "}
			}
		}
		d, ends := drawn(t, h, Style{}), colourScale{axis: axis{to: 1}}
		corners := map[[2]float64]bool{}
		for box := range slices.Chunk(append(d.inColour(ends.of(0)), d.inColour(ends.of(1))...), 4) {
			if box[0][1] > d.find(t, "varma").y { // under the colour bar
				corners[box[0]] = true
			}
		}
		if len(corners) != size[0]*size[1] {
			t.Errorf("a map of %v has %d cells", size, len(corners))
		}
	}
}

func TestAHeatMapPrintsEachValueInItsRowAndColumn(t *testing.T) {
	h := HeatMap{Rows: []string{"top", "bottom"}, Columns: []string{"left", "right"}, Highlight: []int{1},
		Panels: []HeatPanel{{Cells: [][]HeatCell{{{Value: 1.234, Best: true}, {Absent: "diverged"}}, {{Value: 5, Text: "five"}}}}}}
	d := drawn(t, h, Style{})
	for text, place := range map[string][2]string{"1.23": {"top", "left"}, "diverged": {"top", "right"}, "five": {"bottom", "left"}, noValue: {"bottom", "right"}} {
		x, y := d.find(t, text).middle()
		_, rowY := d.find(t, place[0]).middle()
		columnX, _ := d.find(t, place[1]).middle()
		near(t, "x of "+text, x, columnX, 0.2)
		near(t, "y of "+text, y, rowY, 0.2)
	}
	for text, want := range map[string]bool{"1.23": true, "five": false, "bottom": true, "top": false} {
		if d.find(t, text).bold != want {
			t.Errorf("%q is bold: %t", text, !want)
		}
	}
}

func TestAScoreboardNamesEveryRowAndThinnedNumbersAreRound(t *testing.T) {
	board := newMaker().scoreboard()
	wantWords(t, board, append(board.Rows, board.Columns...)...)
	wantWords(t, bowl(2, 1000, 1), "100", "500", "900")
}

func TestDivergingColoursAreAlikeAboutTheCentre(t *testing.T) {
	c := HeatMap{Centre: &Reference{Value: 1}}.colours(extentOf(0.01, 10), Axis{Scale: Log})
	light := func(v float64) float64 { return float64(color.GrayModel.Convert(c.of(v)).(color.Gray).Y) }
	near(t, "lightness at the centre", light(1), 250, 1)
	near(t, "lightness at a third, against that at three", light(1.0/3), light(3), 12)
	if below, above := c.of(0.1).veil(1), c.of(10).veil(1); below.B <= below.R || above.R <= above.B || light(0.01) >= light(0.1) {
		t.Errorf("a tenth is %v, and ten is %v", below, above)
	}
}
