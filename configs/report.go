package configs

import (
	"fmt"
	"slices"

	"github.com/switchbench/switchbench/internal/suggest"
)

// checkReport reports a key of the report that names something which the study does not have.
func (c *Config) checkReport() error {
	var keys []string
	for _, p := range c.study.Cells[0].Params {
		keys = append(keys, p.Key)
	}
	p := c.study.Presentation
	if p.Baseline != "" && !slices.Contains(c.DesignNames(), p.Baseline) {
		return fmt.Errorf("report.baseline: no design is named %q; %s", p.Baseline, suggest.Hint(p.Baseline, c.DesignNames()))
	}
	if p.AverageOver != "" && !slices.Contains(keys, p.AverageOver) {
		return fmt.Errorf("report.average_over: %q is not swept; %s", p.AverageOver, suggest.Hint(p.AverageOver, keys))
	}
	return nil
}
