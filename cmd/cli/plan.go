package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/cmd/internal/planfile"
	"github.com/switchbench/switchbench/cmd/internal/planning"
	"github.com/switchbench/switchbench/internal/files/modelfile"
	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/plots"
	"github.com/switchbench/switchbench/sim/timeseries"
)

type planFlags struct {
	seriesFlags
	request      planning.Request
	model, start string
	details      bool
}

func (a *app) planCommand() *cobra.Command {
	f := planFlags{request: planning.Request{Lift: 0.01}}
	cmd := &cobra.Command{
		Use:   "plan (FILE | --model MODEL.json)",
		Short: "Choose a design and an estimator, and write the schedule",
		Long: `Stress-test designs and estimators by adding effects to windows of the history.
Of the pairs whose intervals hold the truth in every case, recommend the one with
the best worst case, and say what it can detect. Write its schedule to
schedule.csv, and its analysis to plan.json for analyze --plan.
With --model there is no stress test, and the model's predictions decide.`,
		Example: `  switchbench plan history.csv --days 14 --lift 2%
  switchbench plan --model fitted/model.json --days 28 --start 2030-01-07`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if (len(args) == 1) == (f.model != "") {
				return badInput(errors.New("give either a file of history or --model, as in: switchbench plan history.csv"))
			}
			for _, name := range []string{"carryover", "lags", "burn-in", "replications", "p", "q", "method", "season"} {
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
	flags.IntVar(&r.Replications, "replications", 0, "`N` windows of history for each case of the stress test (default 200, or fewer for fine steps)")
	flags.Uint64Var(&r.Seed, "seed", 1, "the seed `N` of the schedule and the stress test")
	flags.StringVar(&f.start, "start", "", "the first day, as `YYYY-MM-DD` (default tomorrow, or the day after the history if that is later)")
	flags.BoolVar(&f.details, "details", false, "also print what the VARMA model predicts of each design")
	f.registerLags(cmd, "the best of several multiples of the longest half-life")
	f.register(cmd, "plan")
	return cmd
}

func (a *app) plan(ctx context.Context, path string, f planFlags) error {
	calendar, err := planning.NewCalendar(f.start, f.columns.TimeZone)
	if err := cmp.Or(f.check(), flagError(setting.Check(f.request)), badInput(err)); err != nil {
		return err
	}
	f.request.Calendar, f.request.Progress = calendar, progress(a.stderr)
	var p *planning.Plan
	if f.model != "" {
		p, err = a.planFromModel(f)
	} else {
		p, err = a.planFromHistory(ctx, path, f)
	}
	if err != nil {
		return err
	}
	p.Details = f.details
	if err := a.present(p, p.ShownWarnings(), f.json); err != nil {
		return err
	}
	return a.writePlan(p, f.outDir(path, "plan"), f.seriesFlags)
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

func (a *app) planFromHistory(ctx context.Context, path string, f planFlags) (*planning.Plan, error) {
	file, err := a.readOneOutcome(path, f.seriesFlags)
	if err != nil {
		return nil, err
	}
	if file.BurntIn != "" {
		return nil, badInput(errors.New("--burn-in: a plan leaves out whole steps; give a multiple of --every"))
	}
	f.settings.Lags = cmp.Or(f.settings.Lags, file.BurnInSteps)
	p, err := planning.FromHistory(ctx, file, f.settings, f.request)
	if err != nil {
		return nil, inFile(path, err)
	}
	return p, nil
}

func (a *app) writePlan(p *planning.Plan, dir string, f seriesFlags) error {
	schedule, err := p.Schedule()
	if err != nil {
		return err
	}
	plan := schedule.Stored()
	plan.Shape = planfile.ShapeOf(f.columns)
	stored, err := plan.Encode()
	if err != nil {
		return err
	}
	path := filepath.Join(dir, "schedule.csv")
	if err := a.writeKeeping(path, schedule.CSV()); err != nil {
		return err
	}
	if err := a.writeKeeping(filepath.Join(dir, planfile.Name), stored); err != nil {
		return err
	}
	if err := a.draw(schedule.Figure(), dir, "schedule", plots.PNG, plots.SVG, plots.PDF); err != nil {
		return err
	}
	if len(p.Stress) > 0 {
		if err := a.draw(p.StressFigure(), dir, "stress-test"); err != nil {
			return err
		}
	}
	next, flags := "Add the outcome to it as a column, and run:", f.shapeFlags()
	if f.columns.Every != "" {
		next, flags = "Log the test as you did the history, and run:", flags+" --schedule "+shellWord(path)
	} else if flags != "" {
		next = "Log the test as you did the history, with each row's arm, and run:"
	}
	display.Paragraph(a.stderr, "", fmt.Sprintf("The schedule is %s, in which 1 is the treatment. %s", path, next))
	fmt.Fprintf(a.stderr, "  switchbench analyze FILE --plan %s%s\n", shellWord(dir), flags)
	return nil
}

// shellWord quotes a path if a shell would otherwise read it differently.
func shellWord(path string) string {
	if !strings.ContainsAny(path, " \t\n'\"`$&|;<>()*?[]{}#~!\\") {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
