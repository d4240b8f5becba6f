package report

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"

	"github.com/switchbench/switchbench/plots"
)

// draw saves the figures under names of their own, and keeps each one's SVG for the page.
func draw(dir string, figures []*figure) error {
	var drawing errgroup.Group
	drawing.SetLimit(runtime.GOMAXPROCS(0))
	taken, drawn := map[string]int{}, map[string]bool{}
	for _, f := range figures {
		name := slug(f.name)
		if taken[name]++; taken[name] > 1 {
			name += fmt.Sprint("_", taken[name])
		}
		drawn[name] = true
		drawing.Go(func() (err error) {
			if err = plots.Save(f.plot, dir, name); err == nil {
				f.svg, err = os.ReadFile(filepath.Join(dir, name+".svg"))
			}
			return err
		})
	}
	if err := drawing.Wait(); err != nil {
		return err
	}
	return removeStale(dir, drawn)
}

// removeStale removes the figures of an earlier report that this one has not drawn. It knows them by
// their names, and by their having all three formats.
func removeStale(dir string, drawn map[string]bool) error {
	ours := regexp.MustCompile(`^((?:ranking|violin|bias-variance|coverage|indicators-kde|schedules|sweep|theory)[-_a-z0-9]*)\.pdf$`)
	files, err := os.ReadDir(dir)
	has := func(name string) bool {
		return slices.ContainsFunc(files, func(f os.DirEntry) bool { return f.Name() == name })
	}
	for _, f := range files {
		if m := ours.FindStringSubmatch(f.Name()); m != nil && !drawn[m[1]] && has(m[1]+".png") && has(m[1]+".svg") {
			for _, extension := range []string{".png", ".svg", ".pdf"} {
				err = errors.Join(err, os.Remove(filepath.Join(dir, m[1]+extension)))
			}
		}
	}
	return err
}

// slug returns a file name that any system accepts.
func slug(text string) string {
	const longest = 100
	name := strings.Join(strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), "-")
	return name[:min(len(name), longest)]
}
