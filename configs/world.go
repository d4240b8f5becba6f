package configs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/internal/suggest"
)

// benchPrefix marks the name of one of the benchmark's worlds.
const benchPrefix = "bench:"

// Text returns the config that a name stands for: a preset; or else a kind of environment, with no designs;
// or after "bench:" a world of the benchmark, with its seed and its baselines.
func (c *Catalog) Text(name string) (string, error) {
	if text, err := Preset(name); err == nil {
		return text, nil
	}
	if kind, _, err := c.environments.find(name); err == nil {
		line, err := inline("kind", kind)
		return "[environment]\n" + line + "\n", err
	}
	suite, err := readSuite()
	if err != nil {
		return "", err
	}
	valid := PresetNames()
	for _, kind := range c.environments.names {
		if !slices.Contains(valid, kind) {
			valid = append(valid, kind)
		}
	}
	for _, world := range suite.worlds {
		valid = append(valid, benchPrefix+world.Name)
	}
	if !slices.Contains(valid, name) {
		return "", fmt.Errorf("there is no file, preset or world named %q; %s", name, suggest.Hint(name, valid))
	}
	bench, err := c.LoadBench("", BenchOptions{Worlds: []string{strings.TrimPrefix(name, benchPrefix)}})
	if err != nil {
		return "", err
	}
	defer bench.Close()
	return string(bench.Worlds[0].Baselines.Config), nil
}

// World returns the config's first cell with one estimator alone, and no design but "control". The name is
// that of one of its estimators, or else a kind, which takes its default settings.
func (c *Config) World(estimator string) (*experiment.Cell, error) {
	cell, err := c.Cell("control")
	if err != nil {
		return nil, err
	}
	var names []string
	for _, e := range cell.Estimators {
		names = append(names, e.Name)
	}
	if i := slices.Index(names, estimator); i >= 0 {
		cell.Estimators = cell.Estimators[i : i+1]
		return cell, nil
	}
	kinds := &c.builder.catalog.estimators
	e, p, err := build[estimate.Estimator](c.builder, kinds, setting.Table{"kind": estimator})
	if err != nil {
		valid := slices.Compact(slices.Sorted(slices.Values(slices.Concat(names, kinds.names))))
		return nil, c.locate(fmt.Errorf("no estimator is named %q; %s", estimator, suggest.Hint(estimator, valid)))
	}
	cell.Estimators = []experiment.Estimator{{Label: experiment.Label{Name: p.name, ID: p.id}, Estimator: e}}
	return cell, nil
}
