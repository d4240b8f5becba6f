package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A Job is one that Slurm has accepted.
type Job struct {
	ID string
	// Cluster is empty unless sbatch was asked for a cluster by name. Each cluster numbers its own jobs.
	Cluster string
}

// parseJob reads ID or ID;CLUSTER, which is how sbatch prints a job, and how jobs are stored.
func parseJob(text string) (job Job, ok bool) {
	job.ID, job.Cluster, _ = strings.Cut(strings.TrimSpace(text), ";")
	_, err := strconv.ParseUint(job.ID, 10, 64)
	return job, err == nil
}

func (j Job) String() string { return strings.TrimSuffix(j.ID+";"+j.Cluster, ";") }

// IDs returns the jobs' numbers.
func IDs(jobs []Job) (ids []string) {
	for _, job := range jobs {
		ids = append(ids, job.ID)
	}
	return ids
}

const (
	firstPause   = 500 * time.Millisecond
	longestPause = 30 * time.Second
	pollTimeout  = 2 * time.Minute
	// A busy or restarting controller fails some polls. These are how long they may go on failing.
	patienceToSubmit = 20 * time.Second
	patienceToWait   = 30 * time.Minute
)

// Wait returns once none of the jobs is in the queue. It warns when a spell of failed polls begins.
func Wait(ctx context.Context, jobs []Job, warn func(...string)) error {
	for pause := firstPause; ; pause = min(pause+pause/10, longestPause) {
		left, err := queuedPatiently(ctx, jobs, patienceToWait, warn)
		if err != nil || len(left) == 0 {
			return err
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

func queuedPatiently(ctx context.Context, jobs []Job, patience time.Duration, warn func(...string)) ([]Job, error) {
	deadline := time.Now().Add(patience)
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		left, err := queued(ctx, jobs)
		if err == nil || ctx.Err() != nil || errors.Is(err, exec.ErrNotFound) || time.Now().After(deadline) {
			return left, err
		}
		if pause == firstPause {
			warn(err.Error() + "; trying again")
		}
		if err := sleep(ctx, pause); err != nil {
			return nil, err
		}
	}
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}

// queued returns those of the jobs that are pending or running.
func queued(ctx context.Context, jobs []Job) (left []Job, err error) {
	ctx, cancel := context.WithTimeout(ctx, pollTimeout)
	defer cancel()
	queues := map[string][]string{}
	for _, job := range jobs {
		if queues[job.Cluster] == nil {
			args := []string{"--me", "--all", "--noheader", "--format=%F"}
			if job.Cluster != "" {
				args = append(args, "--clusters="+job.Cluster)
			}
			queues[job.Cluster], err = command(ctx, "squeue", args...)
			if err != nil {
				return nil, err
			}
		}
		if slices.Contains(queues[job.Cluster], job.ID) {
			left = append(left, job)
		}
	}
	return left, nil
}

// sbatch submits a job.
func sbatch(ctx context.Context, args []string) (Job, error) {
	lines, err := command(ctx, "sbatch", args...)
	if err != nil {
		return Job{}, err
	}
	for _, line := range slices.Backward(lines) { // A site's wrapper may print notices too.
		job, ok := parseJob(line)
		if ok {
			return job, nil
		}
	}
	return Job{}, fmt.Errorf("sbatch printed %q, not the number of a job", strings.Join(lines, "\n"))
}

// command runs one of Slurm's programs, and returns the lines that it prints, of which there is at least one.
func command(ctx context.Context, name string, args ...string) ([]string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return misleads(name, setting) })
	cmd.WaitDelay = time.Second // A wrapper's child may hold the output open.
	output, err := cmd.Output()
	var exit *exec.ExitError
	if errors.As(err, &exit) {
		return nil, fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(exit.Stderr))
	} else if err != nil && !errors.Is(err, exec.ErrWaitDelay) {
		return nil, err
	}
	lines := strings.Split(string(bytes.TrimSpace(output)), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimSpace(line)
	}
	return lines, nil
}

// misleads reports whether a NAME=VALUE of the environment must be kept from a program. Those of squeue
// hide jobs or reshape its output. Most of sbatch's are the user's defaults, such as an account, but these
// would make the merge an array, hold up the submission, or send errors away from the logs.
func misleads(program, setting string) bool {
	name, _, _ := strings.Cut(setting, "=")
	if program == "squeue" {
		return strings.HasPrefix(name, "SQUEUE_") || name == "SLURM_CLUSTERS"
	}
	return name == "SBATCH_ARRAY_INX" || name == "SBATCH_WAIT" || name == "SBATCH_ERROR"
}
