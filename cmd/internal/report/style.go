package report

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/colour"
	"github.com/switchbench/switchbench/internal/suggest"
	"github.com/switchbench/switchbench/plots"
)

// styled wraps a figure in ever more particular settings: its own, the report's, its kind's and its name's.
// The names are those of all the figures.
func (v *view) styled(f *figure, names []string) plots.Figure {
	own := f.defaults
	own.KeepOrder = v.keepsOrder
	if f.designs != nil {
		own.Series, own.Colours = f.designs, map[string]color.Color{}
		for i, name := range f.designs {
			if chosen := v.chosenColour(i); chosen != nil {
				own.Colours[name] = chosen
			}
		}
	}
	general := styleOf(v.FigureLayout)
	if !f.showsMetric {
		general.Value = plots.Axis{}
	}
	plot := f.plot
	if v.Titles != nil && !*v.Titles {
		general.Title, plot = new(""), withoutLoneTitle(plot)
	}
	styled := plots.Styled{Figure: plots.Styled{Figure: plot, Style: own}, Style: general}
	for _, key := range slices.Sorted(maps.Keys(orZero(v.Figure))) { // A name sorts after its start.
		namesAnother := key != f.name && key != f.kind && slices.Contains(names, key)
		if !f.startsWith(key) || namesAnother {
			continue
		}
		settings := (*v.Figure)[key]
		settings.Units = cmp.Or(settings.Units, v.Units)
		styled = plots.Styled{Figure: styled, Style: styleOf(settings.FigureLayout)}
		styled.Style.Title = settings.Title
	}
	return styled
}

// withoutLoneTitle drops the title of a figure's only panel, which would read as the figure's.
func withoutLoneTitle(plot plots.Figure) plots.Figure {
	switch p := plot.(type) {
	case plots.Lines:
		if len(p.Panels) == 1 {
			p.Panels = []plots.LinePanel{{Lines: p.Panels[0].Lines}}
		}
		return p
	case plots.Intervals:
		if len(p.Panels) == 1 {
			p.Panels = []plots.IntervalPanel{{Rows: p.Panels[0].Rows}}
		}
		return p
	case plots.Stacks:
		if len(p.Panels) == 1 {
			p.Panels = []plots.StackPanel{{Bars: p.Panels[0].Bars}}
		}
		return p
	}
	return plot
}

func styleOf(l experiment.FigureLayout) plots.Style {
	return plots.Style{
		Width: vg.Length(l.Inches(orZero(l.Width))) * vg.Inch, Height: vg.Length(l.Inches(orZero(l.Height))) * vg.Inch,
		FontSize: orZero(l.FontSize),
		Value:    axisOf(l.Label, l.Scale, l.Min, l.Max),
		X:        axisOf(l.XLabel, l.XScale, l.XMin, l.XMax),
		Y:        axisOf(l.YLabel, l.YScale, l.YMin, l.YMax),
	}
}

func axisOf(label, scale *string, low, high *float64) plots.Axis {
	scales := map[string]plots.Scale{"linear": plots.Linear, "log": plots.Log}
	return plots.Axis{Label: label, Scale: scales[orZero(scale)], Min: low, Max: high}
}

// chosenColour returns the colour that the presentation gives a design, by its place in the config, or nil.
func (v *view) chosenColour(design int) color.Color {
	chosen, err := colour.Parse(v.allDesigns.Entries[design].Pick(orZero(v.Colours), ""))
	if err != nil {
		return nil
	}
	return chosen
}

// designLabels names every design of the config, hidden ones too, with those given in their places.
func (v *view) designLabels(shown []entry) []string {
	labels := make([]string, len(v.allDesigns.Entries))
	for i := range labels {
		labels[i] = fmt.Sprint("\x00", i) // No figure has that name.
	}
	for _, d := range shown {
		labels[d.index] = d.label
	}
	return labels
}

// unusedKeys warns of settings for a figure that the report does not have.
func (v *view) unusedKeys(p *page) (warnings []string) {
	for _, key := range slices.Sorted(maps.Keys(orZero(v.Figure))) {
		if err := p.lacks(key); err != nil {
			warnings = append(warnings, err.Error())
		}
	}
	return warnings
}

func (p *page) lacks(key string) error {
	if p.find(key) != nil {
		return nil
	}
	return fmt.Errorf("report.figure: this report has no figure named %q; %s", key, suggest.Hint(key, namesOfFigures(p.figures())))
}

// CheckFigures reports settings for a figure that the report does not have, unless an earlier presentation had them too.
func CheckFigures(r *experiment.Results, earlier experiment.Presentation) error {
	for _, key := range slices.Sorted(maps.Keys(orZero(r.Presentation.Figure))) {
		if _, isOld := orZero(earlier.Figure)[key]; isOld {
			continue
		}
		if err := newView(r).page().lacks(key); err != nil {
			return err
		}
	}
	return nil
}
