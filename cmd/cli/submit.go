package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/slurm"
	"github.com/switchbench/switchbench/experiment"
)

type submitFlags struct {
	configFlags
	resources          slurm.Resources
	out                string
	shards             int
	wait, dryRun, json bool
}

func (a *app) submitCommand() *cobra.Command {
	var f submitFlags
	cmd := &cobra.Command{
		Use:   "submit CONFIG --out DIR --shards N",
		Short: "Run a study on a Slurm cluster",
		Long: `Submit a job array with a task for each shard, and a job that then merges them into DIR.
The nodes must see DIR, and any file that the config names, at the same paths.

Run the same command again to resume: it submits only the shards that are unfinished or had failures.`,
		Example: "  switchbench submit sweep --out sweep-results --shards 16 --partition short --time 30 --dry-run",
		RunE:    func(cmd *cobra.Command, args []string) error { return a.submit(cmd.Context(), args[0], f) },
	}
	f.register(cmd)
	flags := cmd.Flags()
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

func (a *app) submit(ctx context.Context, source string, f submitFlags) error {
	switch {
	case f.out == "":
		return badInput(errors.New("--out is missing; name a folder that the nodes can see"))
	case f.shards < 1 || f.shards > slurm.MaxShards:
		return badInput(fmt.Errorf("--shards: give the number of tasks, from 1 to %d", slurm.MaxShards))
	}
	if err := checkWorkers(f.resources.CPUs); err != nil {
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
	plan, err := slurm.NewPlan(study, f.out, f.shards, f.resources)
	switch {
	case err != nil:
		return err
	case plan.Finished:
		a.note(f.out + " is finished, so nothing was submitted")
	case f.dryRun:
		plan.Describe(a.stdout)
		return nil
	default:
		if err := a.launch(ctx, plan, f); err != nil || !f.wait {
			return err
		}
		if stage, _ := experiment.StageOf(study, experiment.Shard{}, f.out); stage == experiment.Unfinished {
			return fmt.Errorf("the jobs ended before the study did; their logs are in %s, and the same command will resume", plan.LogDir())
		}
	}
	results, err := experiment.Load(f.out)
	if err != nil {
		return err
	}
	return a.show(results, f.out, f.json)
}

func (a *app) launch(ctx context.Context, plan *slurm.Plan, f submitFlags) error {
	jobs, err := plan.Submit(ctx)
	if err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "Submitted %d of %d shards and their merge, as jobs %s. Their logs go to %s.\n",
		len(plan.Left), f.shards, strings.Join(jobs, " and "), plan.LogDir())
	if f.wait {
		return slurm.Wait(ctx, jobs)
	}
	return nil
}
