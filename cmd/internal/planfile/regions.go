package planfile

import (
	"fmt"
	"strings"
)

// A Region is one market of a plan that has several.
type Region struct {
	Name     string   `json:"name"`
	Schedule []Day    `json:"schedule"`
	History  *History `json:"history,omitempty"`
}

// RegionNames returns nil if the plan is for one market, or is itself nil.
func (f *File) RegionNames() (names []string) {
	if f == nil {
		return nil
	}
	for _, r := range f.Regions {
		names = append(names, r.Name)
	}
	return names
}

// InRegion returns the plan of one region, and whether it has that region. A plan for one market serves any.
func (f *File) InRegion(name string) (*File, bool) {
	for _, r := range f.Regions {
		if strings.EqualFold(r.Name, name) {
			own := *f
			own.Schedule, own.History, own.Regions = r.Schedule, r.History, nil
			return &own, true
		}
	}
	return f, len(f.Regions) == 0
}

func (f *File) validateRegions() error {
	for _, r := range f.Regions {
		own, _ := f.InRegion(r.Name)
		if err := own.validate(); err != nil {
			return fmt.Errorf("region %q: %w", r.Name, err)
		}
	}
	return nil
}
