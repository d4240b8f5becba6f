// Package slurm runs a study or a benchmark on a Slurm cluster: a job array of shards, and a job that merges them.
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
	"strconv"
	"strings"

	"github.com/switchbench/switchbench/internal/files/atomicfile"
)

// Submit writes the plan's files and submits its jobs, which it returns. They wait for any that an
// earlier submission left in the queue, so that no two write one folder.
func (p *Plan) Submit(ctx context.Context, warn func(...string)) (jobs []Job, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return nil, errors.New("sbatch is not on the PATH; submit from a node of the cluster, or see what would be sent with --dry-run")
	}
	earlier, err := p.earlierJobs()
	if err != nil {
		return nil, err
	}
	after, err := queuedPatiently(ctx, earlier, patienceToSubmit, warn)
	if err != nil {
		return nil, fmt.Errorf("looking for the jobs in %s: %w; try again, or remove that file if they have ended", p.path("jobs"), err)
	}
	if err := p.reopen(); err != nil {
		return nil, err
	}
	if err := p.writeFiles(); err != nil {
		return nil, err
	}
	for _, s := range p.scripts() {
		job, err := sbatch(ctx, s.arguments(after))
		if err != nil {
			return jobs, err
		}
		jobs, after = append(jobs, job), append(after, job)
		if err := p.recordJobs(after); err != nil {
			return jobs, err
		}
	}
	return jobs, nil
}

func (p *Plan) earlierJobs() (jobs []Job, err error) {
	text, err := os.ReadFile(p.path("jobs"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for line := range strings.Lines(string(text)) {
		job, ok := parseJob(line)
		if ok {
			jobs = append(jobs, job)
		}
	}
	return jobs, nil
}

func (p *Plan) recordJobs(jobs []Job) error {
	var text bytes.Buffer
	for _, job := range jobs {
		fmt.Fprintln(&text, job)
	}
	return atomicfile.WriteBytes(p.path("jobs"), text.Bytes())
}

// reopen marks what the jobs will write as unfinished, so that if one of them is lost, the results that
// it was to check do not pass for new ones.
func (p *Plan) reopen() error {
	for _, i := range p.Left {
		if err := p.work.reopen(p.shardDir(strconv.Itoa(i))); err != nil {
			return err
		}
	}
	return p.work.reopen(p.dir)
}

func (p *Plan) writeFiles() error {
	if err := os.MkdirAll(p.LogDir(), 0o777); err != nil {
		return err
	}
	files := map[string][]byte{p.program(): p.executable, p.config(): p.work.config}
	for _, s := range p.scripts() {
		files[s.path] = []byte(s.text)
	}
	for path, data := range files {
		if !holds(path, data) { // A queued job may be about to use it.
			if err := atomicfile.WriteBytes(path, data); err != nil {
				return err
			}
		}
	}
	return os.Chmod(p.program(), 0o755)
}

// holds reports whether a file exists with just this data.
func holds(path string, data []byte) bool {
	old, err := os.ReadFile(path)
	return err == nil && bytes.Equal(old, data)
}
