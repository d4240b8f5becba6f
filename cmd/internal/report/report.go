// Package report presents a study's results: as tables for a terminal, Markdown and LaTeX, as figures,
// and as one self-contained page.
package report

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/files/atomicfile"
	"github.com/switchbench/switchbench/internal/suggest"
)

// mostIllustrated is the number of groups that get figures of their own.
const mostIllustrated = 12

const legend = "A star marks a paired difference from the baseline of more than 1.96 standard errors. " +
	"Unconverged and doubtful fits are in the figures; failed ones gave no estimate."

// A section presents one group.
type section struct {
	Label   string
	Facts   []string
	Tables  []display.Table
	Figures []*figure
	group   *group
}

func sectionsOf(r *experiment.Results) (sections []section) {
	for _, g := range groupsOf(r, r.Presentation.AverageOver) {
		g.summarise()
		s := section{Label: g.label, Facts: g.facts(r.Presentation.AverageOver), group: g}
		for e := range g.estimators {
			s.Tables = append(s.Tables, g.table(metricOf(r), e))
		}
		sections = append(sections, s)
	}
	return sections
}

// CheckBaseline reports a baseline that is none of the designs.
func CheckBaseline(r *experiment.Results) error {
	if name, designs := r.Presentation.Baseline, names(r.Cells[0].Designs); name != "" && !slices.Contains(designs, name) {
		return fmt.Errorf("no design is named %q; %s", name, suggest.Hint(name, designs))
	}
	return nil
}

// WriteText writes the tables for a terminal.
func WriteText(w io.Writer, r *experiment.Results) {
	fmt.Fprintln(w, strings.TrimSpace(r.Presentation.Title+"\n"+r.Presentation.Note)+"\n")
	for _, s := range sectionsOf(r) {
		fmt.Fprintln(w, strings.TrimSpace(s.Label+"\n"+strings.Join(s.Facts, "\n"))+"\n")
		for _, t := range s.Tables {
			t.WriteText(w)
		}
	}
	fmt.Fprintln(w, strings.Replace(legend, ". ", ".\n", 1))
}

// Warnings returns every cell's notices. One that all cells share is given once.
func Warnings(r *experiment.Results) []string {
	notices, cells := make([][]string, len(r.Cells)), map[string]int{}
	for i := range r.Cells {
		notices[i] = r.Cells[i].Notices()
		for _, notice := range notices[i] {
			cells[notice]++
		}
	}
	warnings := []string{}
	for i := range r.Cells {
		for _, notice := range notices[i] {
			if cells[notice] < len(r.Cells) {
				warnings = append(warnings, r.Cells[i].Params.String()+": "+notice)
			} else if i == 0 {
				warnings = append(warnings, notice)
			}
		}
	}
	return warnings
}

// Publish writes report.html, table.md, table.tex and the figures into a results folder.
func Publish(dir string, r *experiment.Results) error {
	sections := sectionsOf(r)
	p := page{Presentation: r.Presentation, Config: string(r.Config), Legend: legend, Overview: overview(r, sections), Sections: sections, Warnings: Warnings(r)}
	figures := p.Overview
	for i := range p.Sections[:min(len(p.Sections), mostIllustrated)] {
		s := &p.Sections[i]
		s.Figures = s.group.figures(metricOf(r))
		for _, f := range s.Figures {
			f.name += " " + s.Label
		}
		figures = append(figures, s.Figures...)
	}
	if err := draw(filepath.Join(dir, "figures"), figures); err != nil {
		return err
	}
	for name, write := range map[string]func(display.Table, io.Writer){"table.md": display.Table.WriteMarkdown, "table.tex": display.Table.WriteLaTeX} {
		err := atomicfile.Write(filepath.Join(dir, name), func(w io.Writer) error {
			for _, s := range p.Sections {
				for _, t := range s.Tables {
					t.Notes = append(slices.Clip(s.Facts), legend)
					write(t, w)
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return atomicfile.Write(filepath.Join(dir, "report.html"), p.write)
}
