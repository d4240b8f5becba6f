package slurm

import (
	"bytes"
	"strings"

	"github.com/switchbench/switchbench/cmd/internal/benchmark"
	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/experiment"
)

// Work is what the shards share: a study or a benchmark.
type Work struct {
	// command is the program's arguments, which the config's path follows.
	command []string
	config  []byte
	// StageOf reports how far a folder has got with a shard of the work.
	StageOf func(shard experiment.Shard, dir string) (experiment.Stage, error)
	// hasConfig reports whether a finished shard also has today's settings for presenting its results.
	hasConfig func(dir string) bool
	reopen    func(dir string) error
}

// Study returns the work of the command run.
func Study(study *experiment.Study) Work {
	return Work{
		command: []string{"run"}, config: study.Config, reopen: experiment.Reopen,
		StageOf: func(shard experiment.Shard, dir string) (experiment.Stage, error) {
			return experiment.StageOf(study, shard, dir)
		},
		hasConfig: func(dir string) bool {
			stored, err := experiment.Load(dir)
			return err == nil && bytes.Equal(stored.Config, study.Config)
		},
	}
}

// Benchmark returns the work of the command bench.
func Benchmark(bench *configs.Bench) Work {
	command := []string{"bench"}
	if bench.Quick {
		command = append(command, "--quick")
	}
	var worlds []string
	for _, w := range bench.Worlds {
		worlds = append(worlds, w.Name)
	}
	command = append(command, "--worlds="+strings.Join(worlds, ","))
	return Work{
		command: command, config: bench.Text, reopen: benchmark.Reopen,
		StageOf: func(shard experiment.Shard, dir string) (experiment.Stage, error) {
			return benchmark.StageOf(bench, shard, dir)
		},
		hasConfig: func(string) bool { return true }, // One with another config counts as unfinished.
	}
}
