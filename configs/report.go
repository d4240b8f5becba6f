package configs

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/setting"
)

// SetReport changes how results are presented. Each of sets is report.KEY=VALUE, as for [Catalog.Load].
// It needs nothing but the results: neither their config's files, nor its kinds.
func SetReport(r *experiment.Results, sets ...string) error {
	var top struct {
		Report experiment.Presentation `toml:"report" json:"report"`
	}
	top.Report = r.Presentation
	stored, err := json.Marshal(top) // Its keys in JSON are those of a config.
	if err != nil {
		return err
	}
	doc := &document{}
	if err := json.Unmarshal(stored, &doc.root); err != nil {
		return err
	}
	for _, set := range sets {
		key, _, _ := strings.Cut(set, "=")
		if first, _, _ := strings.Cut(strings.Trim(key, `" `), "."); first != "report" {
			return fmt.Errorf("%s: only keys that start with \"report.\" can change without simulating; add that, or use run", key)
		}
		if _, err := doc.override(set); err != nil {
			return err
		}
	}
	top.Report = experiment.Presentation{}
	if err := setting.Decode(doc.root, &top); err != nil {
		return err
	}
	var cells []experiment.Outline
	for i := range r.Cells {
		cells = append(cells, r.Cells[i].Outline)
	}
	if err := checkPresentation(top.Report, cells); err != nil {
		return fmt.Errorf("report.%w", err)
	}
	r.Presentation = top.Report
	return nil
}

// checkReport reports a key of the report that is impossible, or names something which the study lacks.
func (c *Config) checkReport() error {
	cells := make([]experiment.Outline, len(c.study.Cells))
	for i, cell := range c.study.Cells {
		cells[i].Params = cell.Params
		for _, d := range cell.Designs {
			cells[i].Designs = append(cells[i].Designs, d.Label)
		}
		for _, e := range cell.Estimators {
			cells[i].Estimators = append(cells[i].Estimators, e.Label)
		}
	}
	if err := checkPresentation(c.study.Presentation, cells); err != nil {
		return fmt.Errorf("report.%w", err)
	}
	return nil
}
