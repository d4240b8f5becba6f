package calibrate

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/switchbench/switchbench/grid"
	"github.com/switchbench/switchbench/internal/files/tablefile"
)

func (f *file) readPoint(col int) (grid.LatLon, error) {
	text := f.table.Text(col)
	at, ok := parsePoint(text)
	switch {
	case ok:
		return at, nil
	case f.table.Missing(col) || strings.EqualFold(text, "POINT EMPTY"):
		return grid.LatLon{Lat: math.NaN()}, nil
	}
	return at, f.table.Errorf(col, "%s is not a point; write it like POINT (-73.97 40.74), longitude first", tablefile.Quote(text))
}

func holdsPoints(t *tablefile.Reader, col int) bool {
	return slices.ContainsFunc(t.Profile(col).Labels, func(text string) bool {
		_, ok := parsePoint(text)
		return ok
	})
}

// parsePoint reads well-known text, such as POINT (-73.97 40.74) with the longitude first, or a pair such as
// (40.74, -73.97), which maps and open-data portals write with the latitude first.
func parsePoint(text string) (grid.LatLon, bool) {
	before, inside, _ := strings.Cut(strings.ToUpper(text), "POINT")
	wellKnown := inside != "" && (before == "" || before == "SRID=4326;")
	var numbers []string
	if wellKnown {
		numbers = strings.Fields(strings.Trim(inside, "ZM \u00a0()"))
	} else if numbers = strings.Split(strings.Trim(text, "()"), ","); len(numbers) != 2 || strings.Count(text, ".") != 2 {
		return grid.LatLon{}, false
	}
	if len(numbers) < 2 {
		return grid.LatLon{}, false
	}
	first, errFirst := strconv.ParseFloat(strings.TrimSpace(numbers[0]), 64)
	second, errSecond := strconv.ParseFloat(strings.TrimSpace(numbers[1]), 64)
	if wellKnown {
		first, second = second, first
	}
	return grid.LatLon{Lat: first, Lon: second}, errFirst == nil && errSecond == nil
}
