package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/diagnose"
	"github.com/switchbench/switchbench/plots"
)

func (a *app) fitCommand() *cobra.Command {
	var f seriesFlags
	cmd := &cobra.Command{
		Use:   "fit FILE",
		Short: "Fit a VARMA model to a series, and diagnose it",
		Long: `Choose a VARMA model's orders, fit it, and test its residuals. Write the model
to model.json, and draw the series and the residuals' ACF and PACF.
FILE is CSV, TSV, Parquet or xlsx, compressed or not, or - for standard input.`,
		Example: `  switchbench fit history.csv
  switchbench fit history.csv --p 1 --q 1 --method exact --out fitted`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return a.fit(args[0], f) },
	}
	f.register(cmd, "fit")
	return cmd
}

func (a *app) fit(path string, f seriesFlags) error {
	file, err := a.readSeries(path, f)
	if err != nil {
		return err
	}
	r, err := diagnose.Fit(file, f.settings)
	if err != nil {
		return inFile(path, err)
	}
	dir, model := f.outDir(path, "fit"), new(bytes.Buffer)
	if err := cmp.Or(a.present(r, r.Warnings, f.json), printJSON(model, r.Model)); err != nil {
		return err
	}
	if err := a.writeKeeping(filepath.Join(dir, "model.json"), model.Bytes()); err != nil {
		return err
	}
	if err := cmp.Or(a.draw(r.SeriesFigure(), dir, "series", plots.PNG, plots.SVG, plots.PDF), a.draw(r.ResidualFigure(), dir, "residuals")); err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "The model is %s, with the figures beside it.\n", filepath.Join(dir, "model.json"))
	return nil
}
