package cli

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/report"
	"github.com/switchbench/switchbench/experiment"
)

func (a *app) reportCommand() *cobra.Command {
	var asJSON bool
	var baseline string
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Redraw the tables, figures and report from stored results",
		Example: `  switchbench report results/paper-table1
  switchbench report results/paper-table1 --baseline UR`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			results, err := experiment.Redraw(args[0], func(dir string, r *experiment.Results) error {
				if baseline != "" {
					r.Presentation.Baseline = baseline
				}
				if err := report.CheckBaseline(r); err != nil {
					return badInput(fmt.Errorf("--baseline: %w", err))
				}
				return report.Publish(dir, r)
			})
			if err != nil {
				return err
			}
			return a.show(results, args[0], asJSON)
		},
	}
	cmd.Flags().StringVar(&baseline, "baseline", "", "compare the designs with the one of this `NAME` (default the config's)")
	jsonFlag(cmd, &asJSON)
	return cmd
}

func (a *app) mergeCommand() *cobra.Command {
	var asJSON bool
	var out string
	cmd := &cobra.Command{
		Use:     "merge DIR... --out DIR",
		Short:   "Join the shards of a study into the results of one run",
		Example: "  switchbench merge shard-0 shard-1 --out whole",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if out == "" {
				return badInput(errors.New("--out is missing; name a folder for the merged results"))
			}
			results, err := experiment.Merge(args, out, report.Publish)
			if err != nil {
				return err
			}
			return a.show(results, out, asJSON)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the results folder `DIR`")
	jsonFlag(cmd, &asJSON)
	return cmd
}

// show prints a study's results and warnings. It is an error if nothing but failures came of it.
func (a *app) show(r *experiment.Results, dir string, asJSON bool) error {
	const mostWarnings = 6
	output := struct {
		Rows     []experiment.Row  `json:"rows"`
		Pairs    []experiment.Pair `json:"pairs"`
		Warnings []string          `json:"warnings"`
	}{r.Rows(), []experiment.Pair{}, report.Warnings(r)}
	if asJSON {
		for i := range r.Cells {
			output.Pairs = append(output.Pairs, r.Cells[i].Pairs()...)
		}
		if err := printJSON(a.stdout, output); err != nil {
			return err
		}
	} else if r.Shard.Whole() {
		report.WriteText(a.stdout, r)
	}
	a.warn(output.Warnings[:min(len(output.Warnings), mostWarnings)]...)
	if more := len(output.Warnings) - mostWarnings; more > 0 {
		a.warn(fmt.Sprintf("%d more kinds of warning are with the results", more))
	}
	if r.Shard.Whole() {
		fmt.Fprintf(a.stderr, "The report is %s, with the figures and tables beside it.\n", filepath.Join(dir, "report.html"))
	} else {
		fmt.Fprintf(a.stderr, "Shard %s is in %s. Join the shards with: switchbench merge DIR... --out DIR\n", r.Shard, dir)
	}
	failed, others := 0, 0
	for _, row := range output.Rows {
		failed, others = failed+row.Failed, others+row.N+row.NotIdentified
	}
	if failed > 0 && others == 0 {
		return errors.New("every replication failed; the warnings above say why")
	}
	return nil
}
