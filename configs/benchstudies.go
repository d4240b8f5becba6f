package configs

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/internal/stream"
)

// add makes a world's baselines, and gives the added entries their cells in it.
func (b *Bench) add(w benchWorld, suite, own *benchConfig) error {
	empty, err := w.cell(own.benchSettings, b.Quick)
	if err != nil {
		return within(w.place, err)
	}
	world := BenchWorld{Name: w.Name, About: w.About, UnfitDesigns: map[string]string{}, UnfitEstimators: map[string]string{}}
	baselines, added := suite.entries.fit(&empty.Cell, &world), own.entries.fit(&empty.Cell, &world)
	every := benchEntries{Estimators: slices.Concat(baselines.Estimators, added.Estimators)}

	ofBaselines, errBaselines := suite.cross(empty, baselines, baselines)
	ofDesigns, errDesigns := own.cross(empty, added, every)
	ofEstimators, errEstimators := suite.cross(empty, baselines, added)
	if err := cmp.Or(errBaselines, errDesigns, errEstimators); err != nil {
		return err
	}
	var resolved resolvedConfig
	resolved.add(ofBaselines)
	text, err := resolved.text(new(document), w.owner)
	if err != nil {
		return err
	}
	world.Baselines = &experiment.Study{Cells: []experiment.Cell{ofBaselines.Cell}, Presentation: empty.top.Report, Config: text}
	if err := world.Baselines.Validate(); err != nil {
		return fmt.Errorf("the world %q: %w", w.Name, err)
	}
	b.Worlds = append(b.Worlds, world)
	b.Designs, errDesigns = b.extend(b.Designs, w.Name, ofDesigns.Cell)
	b.Estimators, errEstimators = b.extend(b.Estimators, w.Name, ofEstimators.Cell)
	return cmp.Or(errDesigns, errEstimators)
}

// extend adds a world's cell to a study, which may be nil, unless the cell has no pair.
func (b *Bench) extend(study *experiment.Study, world string, cell experiment.Cell) (*experiment.Study, error) {
	if len(cell.Designs) == 0 || len(cell.Estimators) == 0 {
		return study, nil
	}
	if study == nil {
		study = &experiment.Study{Presentation: experiment.Presentation{Title: b.Name, Metric: "rmse"}, Config: b.Text}
	}
	name, err := json.Marshal(world)
	if err != nil {
		return nil, err
	}
	cell.Params = experiment.Params{{Key: "world", Value: name}}
	study.Cells = append(study.Cells, cell)
	return study, study.Validate()
}

// cell returns the world with no entries. Each world has a seed of its own, so that their errors are independent.
func (w benchWorld) cell(settings benchSettings, quick bool) (c builtCell, err error) {
	const quickShare, fewestQuick = 10, 2
	c.Seed = stream.Seed(settings.Seed, "world "+w.Name, 0) >> 33 // short enough to type
	c.Days, c.Replications, c.top.Oracle.Days = w.Days, w.Replications, w.OracleDays
	if err := w.owner.loadEnvironment(w.environment, &c); err != nil {
		return c, err
	}
	if quick {
		c.Replications = max(c.Replications/quickShare, min(c.Replications, fewestQuick))
		c.OracleDays = (c.OracleDays + quickShare - 1) / quickShare
	}
	if settings.Replications != nil {
		c.Replications = *settings.Replications
	}
	c.top.Seed, c.top.Days, c.top.Replications, c.top.Oracle.Days = c.Seed, c.Days, c.Replications, c.OracleDays
	c.top.Report = experiment.Presentation{Title: w.Name, Metric: "rmse"}
	return c, nil
}

// cross fills a cell with the designs of some entries, which are this config's and learn from its pilot,
// and with the estimators of others.
func (c *benchConfig) cross(cell builtCell, designs, estimators benchEntries) (builtCell, error) {
	cell.Designs, cell.designs = designs.Designs, designs.designs
	cell.Estimators, cell.estimators = estimators.Estimators, estimators.estimators
	cell.top.Pilot = c.Pilot
	cell.top.Pilot.Days = cmp.Or(c.Pilot.Days, new(cell.Days))
	err := c.builder.addPilot(setting.Table{}, &cell)
	return cell, err
}
