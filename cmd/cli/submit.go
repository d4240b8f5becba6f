package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/report"
	"github.com/switchbench/switchbench/cmd/internal/slurm"
	"github.com/switchbench/switchbench/experiment"
)

type submitFlags struct {
	configFlags
	suite              suiteFlags
	bench              bool
	resources          slurm.Resources
	out                string
	shards             int
	wait, dryRun, json bool
}

func (a *app) submitCommand() *cobra.Command {
	var f submitFlags
	cmd := &cobra.Command{
		Use:   "submit CONFIG --out DIR --shards N",
		Short: "Run a study, or the benchmark, on a Slurm cluster",
		Long: `Submit a job array with a task for each shard, and a job that then merges them into DIR.
The nodes must see DIR, and any file that the config names, at the same paths.

Run the same command again to resume: it submits the shards that are unfinished or had failures,
and those whose code may have changed. Each computes only what it must.

With --bench it runs what bench would, and CONFIG may be left out.`,
		Example: "  switchbench submit sweep --out sweep-results --shards 16 --partition short --time 30 --dry-run",
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.check(); err != nil {
				return badInput(err)
			}
			if f.bench {
				return a.submitBench(cmd.Context(), args, f)
			}
			return a.submit(cmd.Context(), args[0], f)
		},
	}
	f.register(cmd)
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if f.bench {
			return cobra.MaximumNArgs(1)(cmd, args)
		}
		return cobra.ExactArgs(1)(cmd, args)
	}
	f.suite.register(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&f.bench, "bench", false, "run the benchmark, with the config's entries")
	flags.StringVar(&f.out, "out", "", "the results folder `DIR`")
	flags.IntVar(&f.shards, "shards", 0, "split the study into `N` tasks")
	flags.BoolVar(&f.wait, "wait", false, "wait for the jobs, and print the results")
	flags.BoolVar(&f.dryRun, "dry-run", false, "print the commands and scripts, and change nothing")
	flags.StringVar(&f.resources.Partition, "partition", "", "the Slurm partition's `NAME`")
	flags.StringVar(&f.resources.Time, "time", "", "each job's time `LIMIT`, as sbatch takes it")
	flags.StringVar(&f.resources.Account, "account", "", "the `NAME` of the Slurm account to charge")
	flags.StringVar(&f.resources.Memory, "mem", "", "each job's memory `SIZE`, such as 1G")
	flags.IntVar(&f.resources.CPUs, "workers", 1, "ask for `N` processors for each task")
	flags.StringArrayVar(&f.resources.Extra, "sbatch", nil, "pass another `OPTION` to sbatch, as in --sbatch=--qos=low; may be repeated")
	jsonFlag(cmd, &f.json)
	return cmd
}

func (f submitFlags) check() error {
	switch {
	case f.out == "":
		return errors.New("--out is missing; name a folder that the nodes can see")
	case f.shards < 1 || f.shards > slurm.MaxShards:
		return fmt.Errorf("--shards: give the number of tasks, from 1 to %d", slurm.MaxShards)
	case !f.bench && (f.suite.quick || f.suite.worlds != nil):
		return errors.New("--quick and --worlds apply to the benchmark; add --bench, or leave them out")
	}
	return checkWorkers(f.resources.CPUs)
}

func (a *app) submit(ctx context.Context, source string, f submitFlags) error {
	if err := report.CheckFolder(f.out); err != nil {
		return badInput(err)
	}
	config, err := a.catalog.Load(source, f.sets...)
	if err != nil {
		return badInput(err)
	}
	study, err := config.Study()
	if err != nil {
		return badInput(err)
	}
	stage, err := experiment.StageOf(study, experiment.Shard{}, f.out)
	if err != nil {
		return err
	}
	doubts := config.HasPrograms() // They may have been edited, and only the nodes may run them.
	if stage == experiment.Finished && !doubts {
		err := a.revisit(ctx, study, f)
		if !errors.Is(err, errChanged) {
			return err
		}
		doubts = true
	}
	work := slurm.Study(study)
	plan, err := slurm.NewPlan(work, f.out, f.shards, f.resources, doubts)
	if err != nil {
		return err
	}
	return a.launch(ctx, work, plan, f, func() error {
		results, err := experiment.Load(f.out)
		if err != nil {
			return err
		}
		return a.show(results, f.out, f.json)
	})
}

// submitBench trusts finished shards if this very program ran them, and they involve no other.
func (a *app) submitBench(ctx context.Context, args []string, f submitFlags) error {
	bench, err := a.loadBench(args, f.configFlags, f.suite)
	if err != nil {
		return err
	}
	work, programs := slurm.Benchmark(bench), bench.Programs()
	stage, err := work.StageOf(experiment.Shard{}, f.out)
	if err != nil {
		return err
	}
	plan, err := slurm.NewPlan(work, f.out, f.shards, f.resources, len(programs.Designs)+len(programs.Estimators) > 0)
	if err != nil {
		return err
	}
	show := func() error { return a.reportBench(f.out, false, f.json) }
	if stage != experiment.Finished || len(plan.Left) > 0 {
		return a.launch(ctx, work, plan, f, show)
	}
	a.note(f.out + " is finished, so nothing was submitted")
	if f.dryRun {
		return nil
	}
	return show()
}

var errChanged = errors.New("the stored results are out of date")

// revisit checks a finished folder as run does, and then redraws and prints it. If the study no longer gives
// its results, revisit says why and returns errChanged, leaving the work to the cluster.
func (a *app) revisit(ctx context.Context, study *experiment.Study, f submitFlags) error {
	if f.dryRun {
		a.note(f.out + " is finished, so nothing would be submitted unless a check of its results found that code has changed")
		return nil
	}
	results, err := experiment.Run(ctx, study, experiment.Options{
		Dir: f.out, Workers: max(f.resources.CPUs, 1), Publish: report.Publish,
		Changed: func(reasons []string) error {
			a.note(reasons...)
			return errChanged
		},
	})
	if err != nil {
		return err
	}
	a.note(f.out + " is finished, so nothing was submitted")
	return a.show(results, f.out, f.json)
}

// launch submits a plan's jobs and, if it is to wait for them, shows the results.
func (a *app) launch(ctx context.Context, work slurm.Work, plan *slurm.Plan, f submitFlags, show func() error) error {
	if plan.Rechecks > 0 {
		a.note(fmt.Sprintf("finished shards (%d) are sent again, since code or the config may have changed; each keeps the results that still hold", plan.Rechecks))
	}
	if f.dryRun {
		plan.Describe(a.stdout)
		return nil
	}
	a.interrupt.advise("some jobs may have been submitted, and the same command will send the rest")
	jobs, err := plan.Submit(ctx, a.warn)
	if err != nil {
		return err
	}
	ids, cancel := slurm.IDs(jobs), "scancel"
	named := "as jobs " + strings.Join(ids, " and ")
	if cluster := jobs[0].Cluster; cluster != "" {
		named += " on " + cluster
		cancel += " --clusters=" + cluster
	}
	advice := fmt.Sprintf("the jobs carry on; run the same command for their results, or stop them with: %s %s", cancel, strings.Join(ids, " "))
	a.interrupt.advise(advice)
	fmt.Fprintf(a.stderr, "Submitted %d of %d shards and their merge, %s. Their logs go to %s.\n", len(plan.Left), f.shards, named, plan.LogDir())
	if !f.wait {
		return nil
	}
	if err := slurm.Wait(ctx, jobs, a.warn); err != nil {
		return fmt.Errorf("%w; %s", err, advice)
	}
	stage, err := work.StageOf(experiment.Shard{}, f.out)
	if err != nil || stage == experiment.Unfinished {
		return fmt.Errorf("the jobs ended before the study did; their logs are in %s, and the same command will resume", plan.LogDir())
	}
	return show()
}
