package slurm

import (
	"crypto/sha256"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/switchbench/switchbench/experiment"
)

// MaxShards is the size of the largest job array that Slurm takes by default.
const MaxShards = 1000

// Resources are passed on to sbatch. Any that is empty is left to the cluster's default.
type Resources struct {
	Partition, Time, Account, Memory string
	// CPUs is the number of processors for each shard.
	CPUs int
	// Extra are further arguments.
	Extra []string
}

func (r Resources) arguments() (args []string) {
	for _, option := range [][2]string{{"partition", r.Partition}, {"time", r.Time}, {"account", r.Account}, {"mem", r.Memory}} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	return append(args, r.Extra...)
}

// A Plan is what is left to run of a study.
type Plan struct {
	// Finished reports that the folder holds the merged results already.
	Finished bool
	// Left lists the shards that are unfinished, or have failures to try again.
	Left []int

	study     *experiment.Study
	dir       string
	shards    int
	resources Resources
}

// NewPlan finds what is left to run. It changes nothing, and refuses a folder that holds another experiment.
func NewPlan(study *experiment.Study, dir string, shards int, resources Resources) (p *Plan, err error) {
	p = &Plan{study: study, shards: shards, resources: resources}
	if p.dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	stage, err := experiment.StageOf(study, experiment.Shard{}, dir)
	if p.Finished = stage == experiment.Finished; err != nil || p.Finished {
		return p, err
	}
	for i := range shards {
		stage, err := experiment.StageOf(study, experiment.Shard{Index: i, Count: shards}, p.shardDir(strconv.Itoa(i)))
		if err != nil {
			return nil, err
		} else if stage != experiment.Finished {
			p.Left = append(p.Left, i)
		}
	}
	return p, nil
}

// LogDir returns the folder of the jobs' scripts and logs.
func (p *Plan) LogDir() string { return filepath.Join(p.dir, "slurm") }

func (p *Plan) path(name string) string     { return filepath.Join(p.LogDir(), name) }
func (p *Plan) shardDir(name string) string { return filepath.Join(p.dir, "shards", name) }
func (p *Plan) program() string             { return p.path("switchbench") }

// config is named by its contents, so that a new submission leaves alone what queued jobs will read.
func (p *Plan) config() string {
	return p.path(fmt.Sprintf("config-%.4x.toml", sha256.Sum256(p.study.Config)))
}

// A job is a script with the options that submit it.
type job struct {
	path, script string
	options      []string
}

// jobs returns the array, if any shard is left, and then the merge.
func (p *Plan) jobs() (jobs []job) {
	const task = `"$SLURM_ARRAY_TASK_ID"`
	if len(p.Left) > 0 {
		cpus := max(p.resources.CPUs, 1)
		jobs = append(jobs, p.job("shard", "shard-%A_%a.log",
			fmt.Sprintf("run %s --shard %s/%d --workers %d --out %s/%[2]s", quote(p.config()), task, p.shards, cpus, quote(p.shardDir(""))),
			"--array="+ranges(p.Left), "--cpus-per-task="+strconv.Itoa(cpus)))
	}
	merge := "merge --out " + quote(p.dir)
	for i := range p.shards {
		merge += " \\\n  " + quote(p.shardDir(strconv.Itoa(i)))
	}
	return append(jobs, p.job("merge", "merge-%j.log", merge))
}

func (p *Plan) job(name, log, command string, options ...string) job {
	logDir := strings.ReplaceAll(p.LogDir(), "%", "%%") // Slurm expands % in this path.
	return job{
		path:    p.path(name + ".sh"),
		script:  fmt.Sprintf("#!/bin/sh\nexec %s %s\n", quote(p.program()), command),
		options: slices.Concat([]string{"--parsable", "--job-name=switchbench-" + name, "--output=" + filepath.Join(logDir, log)}, options, p.resources.arguments()),
	}
}

// arguments makes the job wait for others however they end, so that a merge after a lost shard runs
// and says so, and does not stay in the queue for ever.
func (j job) arguments(after []string) []string {
	args := slices.Clone(j.options)
	if len(after) > 0 {
		args = append(args, "--dependency=afterany:"+strings.Join(after, ":"))
	}
	return append(args, j.path)
}

// Describe writes the commands that Submit would run, and their scripts.
func (p *Plan) Describe(w io.Writer) {
	var after []string
	for _, j := range p.jobs() {
		line := "sbatch"
		for _, arg := range j.arguments(after) {
			line += " " + quote(arg)
		}
		fmt.Fprintf(w, "%s\n\n%s\n", line, j.script)
		after = []string{"ARRAY_JOB"}
	}
}

// quote makes any text one word for a POSIX shell.
func quote(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=%:,./"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// ranges writes increasing numbers as 0-3,7.
func ranges(numbers []int) string {
	var parts []string
	for from, to := 0, 0; from < len(numbers); from = to {
		for to = from + 1; to < len(numbers) && numbers[to] == numbers[to-1]+1; {
			to++
		}
		part := strconv.Itoa(numbers[from])
		if to > from+1 {
			part += "-" + strconv.Itoa(numbers[to-1])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
