// Package slurm runs a study on a Slurm cluster: a job array of shards, and a job that merges them.
//
// Within the results folder, shards/I holds shard I. The folder slurm holds a copy of the program and
// of the config, the scripts, their logs, and the numbers of the jobs submitted.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/switchbench/switchbench/internal/files/atomicfile"
)

// Submit writes the plan's files and submits its jobs, which it returns. They wait for any that an
// earlier submission left in the queue, so that no two write one folder.
func (p *Plan) Submit(ctx context.Context) (jobs []string, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return nil, errors.New("sbatch is not on the PATH; submit from a node of the cluster, or see what would be sent with --dry-run")
	}
	if err := p.writeFiles(); err != nil {
		return nil, err
	}
	earlier, err := os.ReadFile(p.path("jobs"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	after, err := queued(ctx, strings.Fields(string(earlier)))
	if err != nil {
		return nil, err
	}
	for _, j := range p.jobs() {
		output, err := command(ctx, "sbatch", j.arguments(after)...)
		if err != nil {
			return jobs, err
		}
		lines := strings.Split(output, "\n") // A site's wrapper may print a notice first.
		id, _, _ := strings.Cut(lines[len(lines)-1], ";")
		if _, err := strconv.ParseUint(id, 10, 64); err != nil {
			return jobs, fmt.Errorf("sbatch printed %q, not the number of a job", output)
		}
		jobs, after = append(jobs, id), append(after, id)
		if err := atomicfile.WriteBytes(p.path("jobs"), []byte(strings.Join(after, "\n")+"\n")); err != nil {
			return jobs, err
		}
	}
	return jobs, nil
}

func (p *Plan) writeFiles() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(p.LogDir(), 0o777); err != nil {
		return err
	}
	files := map[string][]byte{p.program(): program, p.config(): p.study.Config}
	for _, j := range p.jobs() {
		files[j.path] = []byte(j.script)
	}
	for path, data := range files {
		if old, _ := os.ReadFile(path); !bytes.Equal(old, data) { // A queued job may be about to use it.
			if err := atomicfile.WriteBytes(path, data); err != nil {
				return err
			}
		}
	}
	return os.Chmod(p.program(), 0o755)
}

// Wait returns once none of the jobs is in the queue.
func Wait(ctx context.Context, jobs []string) error {
	const longestPause = 30 * time.Second
	for pause := 500 * time.Millisecond; ; pause = min(pause+pause/10, longestPause) {
		if left, err := queued(ctx, jobs); err != nil || len(left) == 0 {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

// queued returns those of the jobs that are pending or running.
func queued(ctx context.Context, jobs []string) ([]string, error) {
	if len(jobs) == 0 {
		return nil, nil
	}
	output, err := command(ctx, "squeue", "--me", "--all", "--noheader", "--format=%F")
	active := strings.Fields(output)
	return slices.DeleteFunc(slices.Clone(jobs), func(job string) bool { return !slices.Contains(active, job) }), err
}

func command(ctx context.Context, name string, args ...string) (string, error) {
	output, err := exec.CommandContext(ctx, name, args...).Output()
	var exit *exec.ExitError
	if errors.As(err, &exit) {
		err = fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(exit.Stderr))
	}
	return strings.TrimSpace(string(output)), err
}
