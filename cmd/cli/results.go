package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/benchmark"
	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/cmd/internal/report"
	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/experiment"
)

func (a *app) reportCommand() *cobra.Command {
	var asJSON bool
	var baseline string
	var sets []string
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Redraw the tables, figures and report from stored results",
		Long: `Redraw the tables, figures and report from stored results, without simulating.

--set changes any key of the config's [report] for this drawing alone. To keep a
change, put it in the config and run that again, which simulates nothing new.`,
		Example: `  switchbench report results/paper-table1 --baseline UR
  switchbench report results/paper-table1 --set report.width=5 \
    --set 'report.designs=["AT", "AD", "CO"]' --set report.colours.CO=navy`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if benchmark.IsFolder(args[0]) {
				return a.reportBench(args[0], baseline != "" || len(sets) > 0, asJSON)
			}
			results, err := experiment.Redraw(args[0], func(dir string, r *experiment.Results) error {
				if err := restyle(r, baseline, sets); err != nil {
					return badInput(err)
				}
				return report.Republish(dir, r, sets)
			})
			if err != nil {
				return err
			}
			return a.show(results, args[0], asJSON)
		},
	}
	cmd.Flags().StringVar(&baseline, "baseline", "", "compare the designs with the one of this `NAME` (default the config's)")
	cmd.Flags().StringArrayVar(&sets, "set", nil, "change how results are shown, as `report.KEY=VALUE`; may be repeated")
	jsonFlag(cmd, &asJSON)
	return cmd
}

// restyle changes the presentation of results as the flags ask.
func restyle(r *experiment.Results, baseline string, sets []string) error {
	stored := r.Presentation
	if baseline != "" {
		if err := report.CheckBaseline(r, baseline); err != nil {
			return fmt.Errorf("--baseline: %w", err)
		}
		r.Presentation.Baseline = baseline
	}
	if len(sets) == 0 {
		return nil
	}
	err := configs.SetReport(r, sets...)
	if err == nil {
		err = report.CheckFigures(r, stored)
	}
	if err != nil {
		return fmt.Errorf("--set: %w", err)
	}
	return nil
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
			if slices.ContainsFunc(args, benchmark.IsFolder) {
				return a.mergeBench(args, out, asJSON)
			}
			if err := report.CheckFolder(out); err != nil {
				return badInput(err)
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
	var remarks []string
	if r.Shard.Whole() {
		remarks = report.DrawingWarnings(dir)
	}
	output := struct {
		Rows     []experiment.Row  `json:"rows"`
		Pairs    []experiment.Pair `json:"pairs"`
		Warnings []string          `json:"warnings"`
	}{r.Rows(), []experiment.Pair{}, append(report.Warnings(r), remarks...)}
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
	report.WriteWarnings(a.stderr, r)
	report.WriteRemarks(a.stderr, remarks)
	if r.Shard.Whole() {
		a.point("The report, with its figures and tables:", filepath.Join(dir, report.PageFile))
	} else {
		a.point(fmt.Sprintf("Shard %s is in", r.Shard), dir)
		fmt.Fprintln(a.stderr, "Join the shards with: switchbench merge DIR... --out DIR")
	}
	failed, others := 0, 0
	for _, row := range output.Rows {
		failed, others = failed+row.Failed, others+row.N+row.NotIdentified
	}
	if failed > 0 && others == 0 {
		return errors.New("every replication failed; the lines above say why")
	}
	return nil
}

// point prints a path, which is never broken, on a line of its own if it needs one.
func (a *app) point(words, path string) {
	separator := " "
	if display.Width(words+separator+path) > display.Columns {
		separator = "\n"
	}
	fmt.Fprintln(a.stderr, words+separator+path)
}
