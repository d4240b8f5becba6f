package configs

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/switchbench/switchbench/configs/internal/external"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/city"
)

const defaultPilotDays = 50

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

// defaultPilot searches few orders, since it is fitted in every replication.
func defaultPilot() pilotSettings {
	return pilotSettings{Design: "ad", VARMA: estimate.VARMA{MaxP: 2, MaxQ: 2}}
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
	pools    map[string]*external.Pool // by the name of the design or estimator
}

func newBuilder(catalog *Catalog, home string) *builder {
	return &builder{
		catalog: catalog, home: home, digests: map[string]string{}, worlds: map[string]sim.Environment{},
		cities: map[string]*city.City{}, series: map[string]*seriesfile.File{},
		programs: map[string]*external.Program{}, pools: map[string]*external.Pool{},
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
	c.top = topSettings{Seed: 1, Replications: 100, Days: 50, Pilot: defaultPilot(), Report: experiment.Presentation{Title: title}}
	if err := setting.Decode(root, &c.top, "environment", "design", "estimator", "sweep"); err != nil {
		return c, err
	}
	b.startAt(c.top.Directory)
	c.top.Report.Metric = cmp.Or(c.top.Report.Metric, "mse")
	c.Seed, c.Days, c.Replications = c.top.Seed, c.top.Days, c.top.Replications
	for _, add := range []func(setting.Table, *builtCell) error{b.addEnvironment, b.addDesigns, b.addEstimators, b.addPilot} {
		if err := add(root, &c); err != nil {
			return c, err
		}
	}
	return c, nil
}

// startAt sets where relative paths start.
func (b *builder) startAt(dir string) {
	b.dir = dir
	if !filepath.IsAbs(dir) {
		b.dir = filepath.Join(b.home, dir)
	}
}

func (b *builder) addEnvironment(root setting.Table, c *builtCell) error {
	table, err := subtable(root, "environment")
	if err != nil {
		return err
	}
	p, err := decodeComponent(&b.catalog.environments, table, "grid", false)
	if err == nil {
		err = b.identify(&p)
	}
	if err == nil {
		err = b.loadEnvironment(p, c)
	}
	if err != nil {
		return within("environment", err)
	}
	return nil
}

// loadEnvironment gives a cell the environment that a component describes.
func (b *builder) loadEnvironment(p component, c *builtCell) (err error) {
	c.Environment, err = cached(b.worlds, fmt.Sprint(p.id, " ", c.Seed), func() (sim.Environment, error) {
		if own, ok := p.settings.(environmentLoader); ok {
			return own.load(b, c.Seed)
		}
		return p.settings.(EnvironmentSettings).Build(c.Seed)
	})
	if err != nil {
		return err
	}
	c.top.Oracle.Days = cmp.Or(c.top.Oracle.Days, c.Environment.Layout().OracleDays)
	c.environment, c.EnvironmentID, c.OracleDays = p.section, p.id, c.top.Oracle.Days
	return nil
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
	c.pilot = &experiment.Pilot{ID: fingerprint(setting.Encode(s), setting.Encode(defaultPilot())), Days: *s.Days, Design: d.Design, Model: s.VARMA}
	_, wanted := root["pilot"]
	for _, d := range c.Designs {
		wanted = wanted || designs.TraitsOf(d.Design).NeedsPilot
	}
	if wanted {
		c.Pilot = c.pilot
	}
	return nil
}

// cached returns what a cache holds under a key, and makes it first if need be.
func cached[V any](cache map[string]V, key string, create func() (V, error)) (V, error) {
	value, ok := cache[key]
	if ok {
		return value, nil
	}
	value, err := create()
	if err == nil {
		cache[key] = value
	}
	return value, err
}
