package slurm

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A script is a job's commands, with the options that submit it.
type script struct {
	path, text string
	options    []string
}

// scripts returns the array's, if any shard is left, and then the merge's.
func (p *Plan) scripts() (scripts []script) {
	const task = `"$SLURM_ARRAY_TASK_ID"`
	if len(p.Left) > 0 {
		cpus := max(p.resources.CPUs, 1)
		command := ""
		for _, word := range append(slices.Clone(p.work.command), p.config()) {
			command += quote(word) + " "
		}
		scripts = append(scripts, p.script("shard", "shard-%A_%a.log",
			fmt.Sprintf("%s--shard %s/%d --workers %d --out %s/%[2]s", command, task, p.shards, cpus, quote(p.shardDir(""))),
			"--array="+ranges(p.Left), "--cpus-per-task="+strconv.Itoa(cpus)))
	}
	merge := "merge --out " + quote(p.dir)
	for i := range p.shards {
		merge += " \\\n  " + quote(p.shardDir(strconv.Itoa(i)))
	}
	return append(scripts, p.script("merge", "merge-%j.log", merge))
}

func (p *Plan) script(name, log, command string, options ...string) script {
	output := filepath.Join(strings.ReplaceAll(p.LogDir(), "%", "%%"), log) // Slurm expands % in this path.
	redirection := ""
	if strings.Contains(p.LogDir(), `\`) { // Slurm drops every backslash from it, so the shell opens the log.
		variables := strings.NewReplacer("%A", "${SLURM_ARRAY_JOB_ID}", "%a", "${SLURM_ARRAY_TASK_ID}", "%j", "${SLURM_JOB_ID}")
		output = "/dev/null"
		redirection = fmt.Sprintf("exec >%s/\"%s\" 2>&1\n", quote(p.LogDir()), variables.Replace(log))
	}
	return script{
		path:    p.path(name + ".sh"),
		text:    fmt.Sprintf("#!/bin/sh\n%sexec %s %s\n", redirection, quote(p.program()), command),
		options: slices.Concat([]string{"--parsable", "--job-name=switchbench-" + name, "--output=" + output}, options, p.resources.arguments()),
	}
}

// arguments makes the job wait for others however they end, so that a merge after a lost shard runs
// and says so, and does not stay in the queue for ever. It can wait only on their cluster, so it goes
// there even if the user allowed several.
func (s script) arguments(after []Job) []string {
	args := slices.Clone(s.options)
	if len(after) > 0 {
		cluster := after[len(after)-1].Cluster
		if cluster != "" {
			args = append(args, "--clusters="+cluster)
		}
		neighbours := slices.DeleteFunc(slices.Clone(after), func(job Job) bool { return job.Cluster != cluster })
		args = append(args, "--dependency=afterany:"+strings.Join(IDs(neighbours), ":"))
	}
	return append(args, s.path)
}

// Describe writes the commands that Submit would run, and their scripts.
func (p *Plan) Describe(w io.Writer) {
	var after []Job
	for _, s := range p.scripts() {
		line := "sbatch"
		for _, arg := range s.arguments(after) {
			line += " " + quote(arg)
		}
		fmt.Fprintf(w, "%s\n\n%s\n", line, s.text)
		after = []Job{{ID: "ARRAY_JOB"}}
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
