package report

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"unicode"

	"golang.org/x/sync/errgroup"

	"github.com/switchbench/switchbench/plots"
)

// A figure is a picture with the stem of its files' names, and the caption that the page gives it.
type figure struct {
	kind, name, caption string
	plot                plots.Figure
	// designs has the name of each design in the config's order, which decides its colour.
	designs []string
	// showsMetric is set if the measured quantity is the report's metric.
	showsMetric bool
	// defaults is the style that the presentation overrides.
	defaults plots.Style

	opens bool
	svg   []byte
}

// claimName gives the figure a name that any system accepts, and that no other has.
func (f *figure) claimName(repeats map[string]int) {
	const longest = 100
	f.name = strings.Join(strings.FieldsFunc(strings.ToLower(f.kind+" "+f.name), func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), "-")
	f.name = distinct(f.name[:min(len(f.name), longest)], repeats)
}

// distinct numbers a name from its second use.
func distinct(name string, repeats map[string]int) string {
	repeats[name]++
	if repeats[name] > 1 {
		return fmt.Sprint(name, "_", repeats[name])
	}
	return name
}

func (f *figure) startsWith(words string) bool {
	return f.name == words || strings.HasPrefix(f.name, words+"-") || strings.HasPrefix(f.name, words+"_")
}

func namesOfFigures(figures []*figure) (names []string) {
	for _, f := range figures {
		names = append(names, f.name)
	}
	return names
}

// brief drops the prefixes that the name of a file does not need.
func brief(text string) string {
	return strings.NewReplacer("environment.", "", "builtin:", "").Replace(text)
}

// draw saves the figures, keeps each one's SVG for the page, and removes those of an earlier report.
// It adds to the warnings, and stores them.
func (v *view) draw(dir string, figures []*figure, warnings []string) ([]string, error) {
	folder := filepath.Join(dir, figuresFolder)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	names, earlier := namesOfFigures(figures), readLedger(dir)
	earlier.Pending = append(earlier.Pending, names...)
	if err := earlier.write(dir); err != nil {
		return nil, err
	}
	exports, err := v.export(folder, figures, names)
	if err != nil {
		return nil, err
	}
	current := ledger{Files: map[string]string{}, Warnings: warnings}
	var drawn []string
	for i, e := range exports {
		for _, file := range e.Files {
			current.Files[filepath.Base(file)] = checksum(filepath.Join(folder, filepath.Base(file)))
		}
		for _, warning := range e.Warnings {
			if !slices.Contains(current.Warnings, warning) {
				current.Warnings = append(current.Warnings, warning)
			}
		}
		figures[i].svg = e.SVG
		if e.SVG != nil {
			drawn = append(drawn, names[i])
		}
	}
	if err := earlier.removeAllBut(dir, drawn); err != nil {
		return nil, err
	}
	return current.Warnings, current.write(dir)
}

// export turns a figure that cannot be laid out into a warning, since the rest of the report is still of use.
func (v *view) export(folder string, figures []*figure, names []string) ([]plots.Exported, error) {
	exports := make([]plots.Exported, len(figures))
	var drawing errgroup.Group
	drawing.SetLimit(runtime.GOMAXPROCS(0))
	for i, f := range figures {
		drawing.Go(func() (err error) {
			exports[i], err = plots.Export(v.styled(f, names), folder, f.name)
			if err != nil && !errors.As(err, new(syscall.Errno)) {
				reason := strings.TrimPrefix(err.Error(), filepath.Join(folder, f.name)+": ")
				exports[i] = plots.Exported{Warnings: []string{fmt.Sprintf("the figure %s is not drawn: %s", f.name, strings.TrimPrefix(reason, "plots: "))}}
				return nil
			}
			return err
		})
	}
	return exports, drawing.Wait()
}
