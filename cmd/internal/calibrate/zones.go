package calibrate

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/switchbench/switchbench/grid"
	"github.com/switchbench/switchbench/internal/files/tablefile"
)

const maxZones = 20_000

// The names that the columns of a zones file may have.
const (
	zoneNames = "locationid zone_id id zone"
	latNames  = "latitude lat"
	lonNames  = "longitude lon lng long"
)

// Zones gives the position of each zone id.
type Zones struct {
	// Notes are what the user should know of how the file was read.
	Notes []string

	byID  map[string]int
	sites []site
}

// ReadZones reads a table of ids, latitudes and longitudes. A zone without a position stays unknown.
// The file is taken to have the decimal mark and the encoding that were stated for the trips.
func ReadZones(path string, stdin io.Reader, trips tablefile.Options) (*Zones, error) {
	t, err := tablefile.OpenWith(path, stdin, tablefile.Options{
		Want: strings.Fields(zoneNames + " " + latNames + " " + lonNames), Decimal: trips.Decimal, Encoding: trips.Encoding,
	})
	if err != nil {
		return nil, err
	}
	defer t.Close()
	id, errID := zoneColumn(t, zoneNames, "the zone's id", "id")
	lat, errLat := zoneColumn(t, latNames, "the latitude", "latitude")
	lon, errLon := zoneColumn(t, lonNames, "the longitude", "longitude")
	if err := cmp.Or(errID, errLat, errLon); err != nil {
		return nil, err
	}
	z := &Zones{byID: make(map[string]int)}
	for t.Next() {
		if err := z.add(t, id, lat, lon); err != nil {
			return nil, err
		}
	}
	if err := t.Err(); err != nil {
		return nil, err
	}
	if len(z.sites) == 0 {
		return nil, fmt.Errorf("%s: no zone has a position; give a row of id, latitude and longitude for each", t.Name())
	}
	z.Notes = t.Notes()
	z.measure()
	return z, nil
}

func zoneColumn(t *tablefile.Reader, names, what, heading string) (int, error) {
	col := usual(t, names)
	if col == absent {
		return col, noColumn(t, what, fmt.Sprintf("the heading %q", heading))
	}
	return col, nil
}

func (z *Zones) add(t *tablefile.Reader, id, lat, lon int) error {
	at, err := position(t, lat, lon)
	key := zoneKey(t.Text(id))
	known, repeated := z.byID[key]
	switch {
	case err != nil:
		return err
	case math.IsNaN(at.Lat+at.Lon) || at == grid.LatLon{}:
		return nil
	case key == "":
		return t.Errorf(id, "the zone has no id; give it one, or remove the row")
	case !at.Valid():
		return t.Errorf(lat, "%g, %g is not a latitude and longitude; give degrees", at.Lat, at.Lon)
	case repeated && z.sites[known].LatLon != at:
		return t.Errorf(id, "zone %s already has another position; keep one row for each zone", tablefile.Quote(t.Text(id)))
	case repeated:
		return nil
	case len(z.sites) == maxZones:
		return t.Errorf(id, "there are more than %d zones; give the trips' coordinates instead", maxZones)
	}
	z.byID[key] = len(z.sites)
	z.sites = append(z.sites, site{LatLon: at})
	return nil
}

// position reads a latitude and a longitude, either of which is NaN if it is missing.
func position(t *tablefile.Reader, latColumn, lonColumn int) (grid.LatLon, error) {
	lat, errLat := t.Number(latColumn)
	lon, errLon := t.Number(lonColumn)
	return grid.LatLon{Lat: lat, Lon: lon}, cmp.Or(errLat, errLon)
}

// measure gives each zone a disc whose radius is half the distance to its third-nearest zone, so that
// the discs roughly cover the ground between the points.
func (z *Zones) measure() {
	const alone, widest = 0.5, 5 // km
	points := make([]grid.Point, len(z.sites))
	for i, s := range z.sites {
		points[i] = z.sites[0].Project(s.LatLon)
	}
	for i, p := range points {
		nearest := make([]float64, 0, 4)
		for _, q := range points {
			if d := p.Distance(q); d > 0 && (len(nearest) < 3 || d < nearest[2]) {
				at, _ := slices.BinarySearch(nearest, d)
				nearest = slices.Insert(nearest, at, d)[:min(3, len(nearest)+1)]
			}
		}
		z.sites[i].reach = alone
		if len(nearest) > 0 {
			z.sites[i].reach = min(nearest[len(nearest)-1]/2, widest)
		}
	}
}

// find returns the site of the zone with an id.
func (z *Zones) find(id string) (site, bool) {
	i, ok := z.byID[id]
	if !ok {
		i, ok = z.byID[zoneKey(id)]
	}
	return z.sites[i], ok
}

// zoneKey makes the spellings of one id alike: 7, 007 and 7.0, or Soho and SOHO.
func zoneKey(id string) string {
	whole := id
	if i := strings.IndexAny(id, ".,"); i > 0 && strings.Trim(id[i+1:], "0") == "" && len(id)-i <= 3 {
		whole = id[:i]
	}
	if n, err := strconv.ParseUint(whole, 10, 64); err == nil {
		return strconv.FormatUint(n, 10)
	}
	return strings.ToLower(id)
}
