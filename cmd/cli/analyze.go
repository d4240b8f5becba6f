package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/plots"
)

func (a *app) analyzeCommand() *cobra.Command {
	var f seriesFlags
	var headline string
	cmd := &cobra.Command{
		Use:     "analyze FILE",
		Aliases: []string{"analyse"},
		Short:   "Estimate the effect of a finished experiment",
		Long: `Estimate the effect in every way that the log allows, and draw the estimates side by side.
The headline is the one with the fewest assumptions that the schedule supports.
FILE is CSV, TSV, Parquet or xlsx, gzipped or not, or - for standard input.`,
		Example: `  switchbench analyze log.csv
  switchbench analyze log.csv --outcome income --lags 4 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return a.analyze(args[0], f, headline) },
	}
	cmd.Flags().StringVar(&headline, "headline", "", "report the estimator of this `NAME`, as when a plan chose it in advance")
	f.registerLags(cmd)
	f.register(cmd, "analysis")
	return cmd
}

func (a *app) analyze(path string, f seriesFlags, headline string) error {
	file, err := a.readSeries(path, &f, false)
	if err != nil {
		return err
	}
	r, err := analysis.Analyse(file.Series, f.settings, headline)
	if err != nil {
		return inFile(path, err)
	}
	r.Labels, r.Warnings = file.Labels, append(r.Warnings, file.Warnings...)
	if err := a.present(r, r.Warnings, f.json); err != nil {
		return err
	}
	dir := f.outDir(path, "analysis")
	if err := plots.Save(r.Figure(), dir, "estimates"); err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "The figure is in %s.\n", dir)
	return nil
}
