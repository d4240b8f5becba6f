package configs

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/external"
	"github.com/switchbench/switchbench/internal/seriesfile"
	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/city"
)

const (
	maxEntries       = 200 // designs, or estimators
	defaultPilotDays = 50
)

// topSettings are the keys that belong to no kind.
type topSettings struct {
	Seed         uint64 `toml:"seed"`
	Replications int    `toml:"replications" range:"1,1000000"`
	Days         int    `toml:"days" range:"1,1000000"`
	// Directory is where relative paths start. The default is the config's own folder.
	Directory string `toml:"directory"`
	Oracle    struct {
		Days int `toml:"days" range:"0,100000000"`
	} `toml:"oracle"`
	Pilot  pilotSettings           `toml:"pilot"`
	Report experiment.Presentation `toml:"report"`
}

type pilotSettings struct {
	Days   *int   `toml:"days" range:"1,1000000"`
	Design string `toml:"design"`
	estimate.VARMA
}

// A builder turns the configs of a sweep's cells into cells. They share whatever is costly to make.
type builder struct {
	catalog  *Catalog
	home     string   // the config's folder
	dir      string   // where relative paths start
	usesDir  bool     // some path is relative
	typed    []string // the texts given on the command line
	digests  map[string]string
	worlds   map[string]sim.Environment
	cities   map[string]*city.City
	series   map[string]*seriesfile.File
	programs map[string]*external.Program
}

func newBuilder(catalog *Catalog, home string) *builder {
	return &builder{
		catalog: catalog, home: home, digests: map[string]string{}, worlds: map[string]sim.Environment{},
		cities: map[string]*city.City{}, series: map[string]*seriesfile.File{}, programs: map[string]*external.Program{},
	}
}

// A builtCell is a cell with the settings that made it.
type builtCell struct {
	experiment.Cell
	pilot               *experiment.Pilot
	top                 topSettings
	environment         setting.Section
	designs, estimators []setting.Section
}

func (b *builder) cell(root setting.Table, title string) (c builtCell, err error) {
	c.top = topSettings{Seed: 1, Replications: 100, Days: 50, Pilot: pilotSettings{Design: "ad"}, Report: experiment.Presentation{Title: title}}
	if err := setting.Decode(root, &c.top, "environment", "design", "estimator", "sweep"); err != nil {
		return c, err
	}
	if b.dir = c.top.Directory; !filepath.IsAbs(b.dir) {
		b.dir = filepath.Join(b.home, b.dir)
	}
	c.top.Report.Metric = cmp.Or(c.top.Report.Metric, "mse")
	c.Seed, c.Days, c.Replications = c.top.Seed, c.top.Days, c.top.Replications
	for _, add := range []func(setting.Table, *builtCell) error{b.addEnvironment, b.addDesigns, b.addEstimators, b.addPilot} {
		if err := add(root, &c); err != nil {
			return c, err
		}
	}
	return c, nil
}

func (b *builder) addEnvironment(root setting.Table, c *builtCell) error {
	table, err := subtable(root, "environment")
	if err != nil {
		return err
	}
	p, err := decodePart(&b.catalog.environments, table, "grid", false)
	if err == nil {
		err = b.identify(&p)
	}
	if err == nil {
		c.Environment, err = cached(b.worlds, fmt.Sprint(p.id, " ", c.Seed), func() (sim.Environment, error) {
			if own, ok := p.settings.(environmentLoader); ok {
				return own.load(b, c.Seed)
			}
			return p.settings.(EnvironmentSettings).Build(c.Seed)
		})
	}
	if err != nil {
		return within("environment", err)
	}
	c.top.Oracle.Days = cmp.Or(c.top.Oracle.Days, c.Environment.Layout().OracleDays)
	c.environment, c.EnvironmentID, c.OracleDays = p.section, p.id, c.top.Oracle.Days
	return nil
}

// A loader is the settings of a kind that must read a file or prepare a program to become a T.
type loader[T any] interface {
	load(b *builder, id string) (T, error)
}

// build returns the design or estimator that a table describes.
func build[T any](b *builder, known *kinds, table setting.Table) (value T, p part, err error) {
	if p, err = decodePart(known, table, "", true); err != nil {
		return value, p, err
	}
	if err = b.identify(&p); err != nil {
		return value, p, err
	}
	p.section = append(setting.Section{p.section[0], {Key: "name", Value: p.name}}, p.section[1:]...)
	if own, ok := p.settings.(loader[T]); ok {
		value, err = own.load(b, p.id)
		return value, p, err
	}
	return p.settings.(T), p, nil
}

// buildAll builds each table under a key, and returns them with their defaults filled in.
func buildAll[T any](b *builder, root setting.Table, key string, known *kinds, add func(experiment.Label, T)) (sections []setting.Section, err error) {
	list, err := tables(root, key)
	if len(list) > maxEntries {
		return nil, fmt.Errorf("%s: there are %d, and the limit is %d; split the config", key, len(list), maxEntries)
	}
	for i, table := range list {
		value, p, err := build[T](b, known, table)
		if err != nil {
			return nil, within(fmt.Sprintf("%s.%d", key, i+1), err)
		}
		add(experiment.Label{Name: p.name, ID: p.id}, value)
		sections = append(sections, p.section)
	}
	return sections, err
}

func (b *builder) addDesigns(root setting.Table, c *builtCell) (err error) {
	c.designs, err = buildAll(b, root, "design", &b.catalog.designs, func(l experiment.Label, d designs.Design) {
		c.Designs = append(c.Designs, experiment.Design{Label: l, Design: d})
	})
	return err
}

func (b *builder) addEstimators(root setting.Table, c *builtCell) (err error) {
	if _, given := root["estimator"]; !given {
		root["estimator"] = []any{setting.Table{"kind": "mean-difference"}}
	}
	c.estimators, err = buildAll(b, root, "estimator", &b.catalog.estimators, func(l experiment.Label, e estimate.Estimator) {
		c.Estimators = append(c.Estimators, experiment.Estimator{Label: l, Estimator: e})
	})
	return err
}

// designOfKind returns a design with default settings, or one that never switches.
func (b *builder) designOfKind(kind string) (experiment.Design, error) {
	if d, ok := constant(kind); ok {
		return experiment.Design{Label: experiment.Label{Name: kind}, Design: d}, nil
	}
	d, p, err := build[designs.Design](b, &b.catalog.designs, setting.Table{"kind": kind})
	return experiment.Design{Label: experiment.Label{Name: p.name, ID: p.id}, Design: d}, err
}

// addPilot gives the cell a pilot if the config has a table for one, or a design needs one.
func (b *builder) addPilot(root setting.Table, c *builtCell) error {
	s := &c.top.Pilot
	if s.Days == nil {
		s.Days = new(min(defaultPilotDays, cmp.Or(c.Environment.Layout().MaxDays, defaultPilotDays)))
	}
	d, err := b.designOfKind(s.Design)
	if err != nil {
		return fmt.Errorf("pilot.design: %w", err)
	} else if designs.TraitsOf(d.Design).NeedsPilot {
		return fmt.Errorf(`pilot.design: %q needs a pilot of its own; use one such as "ad", "ur" or "control"`, s.Design)
	}
	c.pilot = &experiment.Pilot{ID: fingerprint(s, pilotSettings{}), Days: *s.Days, Design: d.Design, Model: s.VARMA}
	_, wanted := root["pilot"]
	for _, d := range c.Designs {
		wanted = wanted || designs.TraitsOf(d.Design).NeedsPilot
	}
	if wanted {
		c.Pilot = c.pilot
	}
	return nil
}
