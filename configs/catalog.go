// Package configs builds a study from a TOML file or a preset. A [Catalog] holds the kinds of
// environment, design, estimator and dispatch policy that a config may name.
//
// A kind is a struct whose exported fields are its keys. They may be bools, numbers, strings,
// structs, and slices of or pointers to those, with these tags:
//
//	toml:"key"      the key; the default is the field's name in lower case, and "-" hides the field
//	range:"0,1"     the least and the greatest value
//	oneof:"a b c"   the valid strings, the default first
//	file:"true"     a path, relative to the config, whose contents are part of the experiment
//
// If the struct has a method Validate() error, that is called too.
package configs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/suggest"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/city"
)

// A Catalog holds the kinds that a config may name. Adding a kind replaces any of the same name.
type Catalog struct {
	environments, designs, estimators, policies kinds
}

// EnvironmentSettings are the keys of a kind of environment.
type EnvironmentSettings interface {
	// Build returns the environment. The seed is for whatever it learns.
	Build(seed uint64) (sim.Environment, error)
}

// AddDesign adds a kind of design, with the given value as its default settings.
func (c *Catalog) AddDesign(kind string, defaults designs.Design) { c.designs.add(kind, defaults) }

// AddEstimator adds a kind of estimator, with the given value as its default settings.
func (c *Catalog) AddEstimator(kind string, defaults estimate.Estimator) {
	c.estimators.add(kind, defaults)
}

// AddEnvironment adds a kind of environment, with the given value as its default settings.
func (c *Catalog) AddEnvironment(kind string, defaults EnvironmentSettings) {
	c.environments.add(kind, defaults)
}

// AddPolicy adds a dispatch policy that a market's control and treatment keys may name.
func (c *Catalog) AddPolicy(name string, policy dispatch.Policy) { c.policies.add(name, policy) }

// Builtin returns a new catalog of all that comes with Switchbench.
func Builtin() *Catalog {
	c := new(Catalog)
	c.AddPolicy("distance", dispatch.Distance{})
	c.AddPolicy("mdp", dispatch.MDP{})

	c.AddDesign("at", designs.AT{})
	c.AddDesign("ad", designs.AD{})
	c.AddDesign("ur", designs.UR{})
	c.AddDesign("greedy", designs.Greedy{Epsilon: 0.1})
	c.AddDesign("switch", designs.Switch{Block: 5})
	c.AddDesign("tmdp", designs.TMDP{})
	c.AddDesign("nmdp", designs.NMDP{})
	c.AddDesign("co", designs.CO{})
	c.AddDesign("rl", designs.RL{})
	c.AddDesign("markov", designs.Markov{Alpha: 0.75})
	c.AddDesign("fixed-block", designs.FixedBlock{Block: 5})
	c.AddDesign("random-block", designs.RandomBlock{Block: 5})

	c.AddEstimator("varma", estimate.VARMA{})
	c.AddEstimator("mean-difference", estimate.MeanDifference{})
	c.AddEstimator("lag-regression", estimate.LagRegression{Lags: 2})
	c.AddEstimator("horvitz-thompson", estimate.HorvitzThompson{Lags: 2})
	c.AddEstimator("randomisation-test", estimate.RandomisationTest{Draws: 999})

	// These kinds have keys that name files, programs or policies, which are loaded first.
	c.designs.add("schedule", scheduleSettings{})
	c.designs.add("external", externalDesignSettings{programSettings: programSettings{Timeout: 30}})
	c.estimators.add("external", externalEstimatorSettings{programSettings{Timeout: 600}})
	arms := policySettings{Control: "distance", Treatment: "mdp"}
	c.environments.add("grid", gridSettings{Grid: sim.DefaultGrid(), policySettings: arms})
	c.environments.add("city", citySettings{Settings: city.Default(), policySettings: arms})
	c.environments.add("varma", varmaSettings{})
	c.environments.add("bootstrap", bootstrapSettings{historySettings: historySettings{Lift: 0.01}, Season: estimate.SeasonStep})
	c.environments.add("replay", replaySettings{historySettings: historySettings{Lift: 0.01}})
	return c
}

// defaultName returns what a design or an estimator is called if its table gives no name.
func defaultName(kind string, settings any) string {
	switch s := settings.(type) {
	case *designs.AT, *designs.AD, *designs.UR, *designs.TMDP, *designs.NMDP, *designs.CO, *designs.RL:
		return strings.ToUpper(kind)
	case *designs.Greedy:
		return "Greedy"
	case *designs.Switch:
		return fmt.Sprintf("Switch-%d", s.Block)
	case *designs.FixedBlock:
		return fmt.Sprintf("Fixed-%d", s.Block)
	case *designs.RandomBlock:
		return fmt.Sprintf("Random-%d", s.Block)
	case *designs.Markov:
		return fmt.Sprintf("Markov-%g", s.Alpha)
	}
	return kind
}

// kinds lists names, each with its default settings.
type kinds struct {
	names    []string
	defaults []any
}

func (k *kinds) add(name string, defaults any) {
	if i := slices.Index(k.names, name); i >= 0 {
		k.defaults[i] = defaults
		return
	}
	k.names, k.defaults = append(k.names, name), append(k.defaults, defaults)
}

// find ignores letter case and spaces around the name.
func (k *kinds) find(name string) (canonical string, defaults any, err error) {
	i := slices.IndexFunc(k.names, func(n string) bool { return strings.EqualFold(n, strings.TrimSpace(name)) })
	if i < 0 {
		return "", nil, fmt.Errorf("%q is not known; %s", name, suggest.Hint(name, k.names))
	}
	return k.names[i], k.defaults[i], nil
}
