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
	c.addPolicies()
	c.addEnvironments()
	c.addDesigns()
	c.addEstimators()
	return c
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
