package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/planning"
	"github.com/switchbench/switchbench/internal/files/modelfile"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/plots"
	"github.com/switchbench/switchbench/sim/timeseries"
)

const day = 24 * time.Hour

type planFlags struct {
	seriesFlags
	request      planning.Request
	model, start string
}

func (a *app) planCommand() *cobra.Command {
	f := planFlags{request: planning.Request{Lift: 0.01}}
	cmd := &cobra.Command{
		Use:   "plan (FILE | --model MODEL.json)",
		Short: "Choose a design and an estimator, and write the schedule",
		Long: `Predict each design's error from a model, and stress-test every design and estimator by adding
effects to windows of the history. Recommend the pair with the best worst case, say what it
can detect, and write its schedule to schedule.csv. With --model there is no stress test.`,
		Example: `  switchbench plan history.csv --days 14 --lift 2%
  switchbench plan --model fitted/model.json --days 28 --start 2030-01-07`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if (len(args) == 1) == (f.model != "") {
				return badInput(errors.New("give either a file of history or --model, as in: switchbench plan history.csv"))
			}
			for _, name := range []string{"carryover", "lags", "replications", "p", "q", "method", "season"} {
				if f.model != "" && cmd.Flags().Changed(name) {
					return badInput(fmt.Errorf("--%s applies to history, not to --model; leave it out", name))
				}
			}
			return a.plan(cmd.Context(), append(args, f.model)[0], f)
		},
	}
	flags, r := cmd.Flags(), &f.request
	flags.StringVar(&f.model, "model", "", "plan from the model in this `FILE` instead of history")
	flags.IntVar(&r.Days, "days", 14, "the experiment lasts `N` days")
	flags.Var((*share)(&r.Lift), "lift", "the effect to detect, as a `SHARE` of the mean outcome: 0.02 or 2%")
	flags.Float64SliceVar(&r.HalfLives, "carryover", nil, "the half-lives to stress-test, as `STEPS,STEPS`; 0 is none (default none, a step, 2 hours and 4 hours)")
	flags.Lookup("carryover").DefValue = "" // The help would add "(default [])".
	flags.IntVar(&r.Replications, "replications", 0, "`N` windows of history for each case of the stress test (default 100, or fewer for fine steps)")
	flags.Uint64Var(&r.Seed, "seed", 1, "the seed `N` of the schedule and the stress test")
	flags.StringVar(&f.start, "start", "", "the first day, as `YYYY-MM-DD` (default tomorrow, or the day after the history if that is later)")
	f.registerLags(cmd)
	f.register(cmd, "plan")
	return cmd
}

func (a *app) plan(ctx context.Context, path string, f planFlags) error {
	calendar, err := f.calendar()
	if err := cmp.Or(f.check(), flagError(setting.Check(f.request)), badInput(err)); err != nil {
		return err
	}
	var p *planning.Plan
	if f.model != "" {
		p, err = a.planFromModel(f)
	} else {
		p, err = a.planFromHistory(ctx, path, f, &calendar)
	}
	if err != nil {
		return err
	}
	if err := a.present(p, p.Warnings, f.json); err != nil {
		return err
	}
	return a.writePlan(p, calendar, f.outDir(path, "plan"))
}

// calendar returns the calendar that the flags ask for. Without --start it begins tomorrow.
func (f *planFlags) calendar() (planning.Calendar, error) {
	zone, err := seriesfile.LoadZone(f.columns.TimeZone)
	if err != nil {
		return planning.Calendar{}, err
	}
	zone = cmp.Or(zone, time.UTC)
	c := planning.Calendar{Start: time.Now().In(zone).Add(day), Zoned: f.columns.TimeZone != ""}
	if f.start != "" {
		if c.Start, err = time.ParseInLocation(time.DateOnly+" 15", f.start+" 12", zone); err != nil { // Not every zone's every day has a midnight.
			return c, fmt.Errorf("--start: %q is not a date; write it as 2030-01-07", f.start)
		}
	}
	return c, nil
}

func (a *app) planFromModel(f planFlags) (*planning.Plan, error) {
	file, err := modelfile.Read(f.model)
	if err != nil {
		return nil, badInput(err)
	}
	f.request.StepsPerDay = file.Steps(f.columns.StepsPerDay)
	if _, err := (timeseries.VARMA{Model: file.Model(), Season: file.Season, StepsPerDay: f.request.StepsPerDay}).Build(); err != nil {
		return nil, inFile(f.model, err)
	}
	p, err := planning.FromModel(file.Model(), file.Season, f.request)
	if err != nil {
		return nil, inFile(f.model, err)
	}
	return p, nil
}

// planFromHistory also fits the calendar to the history.
func (a *app) planFromHistory(ctx context.Context, path string, f planFlags, c *planning.Calendar) (*planning.Plan, error) {
	file, err := a.readSeries(path, &f.seriesFlags, true)
	if err != nil {
		return nil, err
	}
	c.Step = file.StepLength
	if year, month, date := file.End.Date(); f.start == "" && !file.End.Add(day).Before(c.Start) {
		c.Start = time.Date(year, month, date+max(int(c.Step/day), 1), 12, 0, 0, 0, c.Start.Location())
	}
	if f.request.StepsPerDay = file.Series.StepsPerDay; f.request.HalfLives == nil {
		f.request.HalfLives = planning.DefaultHalfLives(f.request.StepsPerDay)
	}
	f.request.Progress = progress(a.stderr)
	p, err := planning.FromHistory(ctx, file.Series, f.settings, f.request)
	if err != nil {
		return nil, inFile(path, err)
	}
	if c.Step == 0 && p.StepsPerDay > 1 {
		a.note("the history has no times, so the schedule's timestamps spread its steps evenly over 24 hours")
	}
	p.Warnings = append(append(p.Warnings, c.Warnings(p.StepsPerDay)...), file.Warnings...)
	return p, nil
}

func (a *app) writePlan(p *planning.Plan, c planning.Calendar, dir string) error {
	schedule, err := p.Schedule(c)
	if err != nil {
		return err
	}
	path := filepath.Join(dir, "schedule.csv")
	if err := a.writeKeeping(path, schedule.CSV()); err != nil {
		return err
	}
	if err = plots.Save(schedule.Figure(), dir, "schedule"); err == nil && len(p.Stress) > 0 {
		err = plots.Save(p.StressFigure(), dir, "stress-test")
	}
	if err != nil {
		return err
	}
	command := "switchbench analyze FILE"
	if len(p.Stress) > 0 { // Only an estimator that has been put to the test should override the analysis.
		command += " --headline " + p.Estimator
	}
	fmt.Fprintf(a.stderr, "The schedule is %s, in which 1 is the treatment. Add the outcome to it as a column, and run:\n  %s\n", path, command)
	return nil
}
