package cli

import (
	"errors"

	"github.com/spf13/cobra"
)

func (a *app) simulateCommand() *cobra.Command {
	var f configFlags
	var design string
	var replication uint
	cmd := &cobra.Command{
		Use:   "simulate CONFIG --design NAME",
		Short: "Print one experiment's log as CSV",
		Long: `Print one experiment's log as CSV. It is the log that run analyses in that replication.

The design is one of the config's, any kind of design, or "treated" or "control", which
never switch. Of a sweep, the first cell is simulated; --set chooses another.`,
		Example: `  switchbench simulate grid --design AD > log.csv
  switchbench simulate grid --design control --set days=200 > history.csv`,
		RunE: func(_ *cobra.Command, args []string) error {
			if design == "" {
				return badInput(errors.New("--design is missing; name one, such as AD or control"))
			}
			config, err := a.load(args[0], f)
			if err != nil {
				return err
			}
			defer config.Close()
			cell, err := config.Cell(design)
			if err != nil {
				return badInput(err)
			}
			if len(cell.Params) > 0 {
				a.note("simulating the first cell of the sweep, " + cell.Params.String())
			}
			a.warn(cell.Environment.Layout().Warnings...)
			warnings, err := cell.WriteLog(a.stdout, cell.Designs[0].Design, int(replication))
			a.warn(warnings...)
			return err
		},
	}
	f.register(cmd)
	cmd.Flags().StringVar(&design, "design", "", "the design's `NAME`")
	cmd.Flags().UintVar(&replication, "replication", 0, "the replication `N`, from 0")
	return cmd
}
