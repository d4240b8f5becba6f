package tablefile

import (
	"strings"
	"time"
	_ "time/tzdata" // so that zones are known on a machine with no zone files
)

// zone reads the rest of a time: Z, UTC, EST, America/Chicago, +01:00, -0500 EST or +01:00[Europe/Paris].
func (s *scanner) zone(st *stamp) bool {
	st.zoned = true
	if name := strings.Trim(string(*s), "[]()"); isZoneName(name) {
		st.zoneName = name
		return true
	}
	universal := s.word("z", "utc", "gmt") >= 0
	if universal && (*s == "" || (*s)[0] == '[') {
		return true
	}
	sign := s.word("-", "+")
	if sign < 0 {
		hours, known := zoneHours(string(*s))
		st.offset = 3600 * hours
		return known && !universal
	}
	hours, digits := s.number(2)
	s.accept(":")
	minutes, _ := s.number(2)
	st.offset = (2*sign - 1) * (3600*hours + 60*minutes)
	return digits > 0 && hours <= 18 && minutes < 60 && (*s == "" || s.accept(" ["))
}

// isZoneName reports whether a text has the form of America/Chicago, or of an abbreviation that needs looking up.
func isZoneName(text string) bool {
	if area, _, ok := strings.Cut(text, "/"); ok {
		return len(area) > 1 && 'A' <= area[0] && area[0] <= 'Z' && !strings.ContainsAny(area, "+-[ ")
	}
	if len(text) < 3 || len(text) > 5 || text == "UTC" || text == "GMT" || strings.ContainsFunc(text, func(c rune) bool { return c < 'A' || c > 'Z' }) {
		return false
	}
	_, known := zoneHours(text)
	return !known
}

// zoneHours knows the common abbreviations that stand for one offset only, which CST and IST do not.
func zoneHours(name string) (int, bool) {
	switch name {
	case "PST":
		return -8, true
	case "MST", "PDT":
		return -7, true
	case "MDT":
		return -6, true
	case "EST":
		return -5, true
	case "EDT":
		return -4, true
	case "CET":
		return 1, true
	case "CEST", "EET":
		return 2, true
	case "EEST":
		return 3, true
	case "HKT", "SGT":
		return 8, true
	case "JST", "KST":
		return 9, true
	case "AEST":
		return 10, true
	case "AEDT":
		return 11, true
	}
	return 0, false
}

// A zoneCache saves making a zone for every row.
type zoneCache struct {
	named map[string]*time.Location
	fixed map[int]*time.Location
}

// byName returns the zone with a name such as America/Chicago or +05:30, or nil. It is never the machine's own.
func (z *zoneCache) byName(name string) *time.Location {
	if zone, ok := z.named[name]; ok {
		return zone
	}
	if t, err := time.Parse("Z07:00", name); err == nil {
		_, offset := t.Zone()
		return z.byOffset(offset)
	}
	zone, err := time.LoadLocation(name)
	switch {
	case err != nil || name == "Local" || name == "":
		return nil
	case name == "Etc/UTC":
		zone = time.UTC
	}
	if z.named == nil {
		z.named = map[string]*time.Location{}
	}
	z.named[strings.Clone(name)] = zone
	return zone
}

func (z *zoneCache) byOffset(seconds int) *time.Location {
	if seconds == 0 {
		return time.UTC
	}
	if z.fixed == nil {
		z.fixed = map[int]*time.Location{}
	}
	if z.fixed[seconds] == nil {
		z.fixed[seconds] = time.FixedZone("", seconds)
	}
	return z.fixed[seconds]
}

// LoadZone returns the zone with a name such as America/Chicago, UTC or +05:30, or nil if there is none.
func LoadZone(name string) *time.Location { return new(zoneCache).byName(name) }

// inZone returns the time at which the clock of a stamp's zone showed wall. Where a named zone's clock
// showed it twice, that is the first.
func (r *Reader) inZone(col int, s *stamp, wall time.Time) (Time, error) {
	if s.zoneName == "" {
		return Time{wall.Add(-time.Duration(s.offset) * time.Second).In(r.zones.byOffset(s.offset)), s.zoned}, nil
	}
	zone, abbreviated := r.settings.Zone, !strings.Contains(s.zoneName, "/")
	if !abbreviated {
		zone = r.zones.byName(s.zoneName)
	}
	switch {
	case zone == nil && abbreviated:
		return Time{}, r.Errorf(col, "the abbreviation %s does not identify a time zone; name the zone with --time-zone", s.zoneName)
	case zone == nil:
		return Time{}, r.Errorf(col, "%s is not a time zone; write a name such as America/Chicago, or an offset", Quote(s.zoneName))
	}
	for _, nearby := range [...]time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(nearby).In(zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second).In(zone)
		if abbreviation, actual := t.Zone(); actual == offset && (!abbreviated || abbreviation == s.zoneName) {
			return Time{t, true}, nil
		}
	}
	return Time{}, r.Errorf(col, "the clocks of %s never showed %s; correct the time or the zone", zone, Quote(r.Text(col)))
}
