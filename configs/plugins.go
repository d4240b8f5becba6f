package configs

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/switchbench/switchbench/configs/internal/external"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
	"github.com/switchbench/switchbench/internal/setting"
)

type scheduleSettings struct {
	File   string `toml:"file" file:"true"`
	Repeat bool   `toml:"repeat"`
	// Probabilities logs the file's probabilities, as deploying the schedule would.
	Probabilities bool `toml:"probabilities"`
}

func (s *scheduleSettings) load(*builder, component) (designs.Design, error) {
	if s.File == "" {
		return nil, &setting.Error{Key: "file", Problem: "the key is missing; name a CSV with a treatment column, such as the one that plan writes"}
	}
	file, err := seriesfile.ReadSchedule(s.File)
	if err != nil {
		return nil, &setting.Error{Key: "file", Problem: err.Error()}
	}
	d := designs.Schedule{Arms: file.Arms, StepsPerDay: file.StepsPerDay, Repeat: s.Repeat}
	if s.Probabilities {
		if d.Probabilities = file.Probabilities; d.Probabilities == nil {
			return nil, &setting.Error{Key: "probabilities", Problem: s.File + " has no column of them; leave the key out"}
		}
	}
	return d, nil
}

type programSettings struct {
	Command []string `toml:"command"`
	// Timeout is the longest wait for a reply, in seconds.
	Timeout float64 `toml:"timeout" range:"0.001,604800"`
}

// sources stands for the scripts that the command names, so that results from before an edit are not
// mixed with those from after it. Other files may be the program's own output, and do not count.
func (s *programSettings) sources(b *builder) (digests string) {
	for i, word := range s.Command {
		own := i == 0 && !filepath.IsAbs(word) && filepath.Base(word) != word // as "./design" is, and no interpreter
		if !own && !slices.Contains(strings.Fields(".py .r .jl .m .js .ts .rb .pl .lua .sh .jar"), strings.ToLower(filepath.Ext(word))) {
			continue
		}
		if digest, err := b.digest(b.locate(word)); err == nil { // The program will report a missing script.
			digests += ":" + digest
		}
	}
	return digests
}

func (s *programSettings) program(b *builder, role string, p component) (*external.Program, error) {
	if len(s.Command) == 0 || s.Command[0] == "" {
		return nil, &setting.Error{Key: "command", Problem: `the key is missing; list the program and its arguments, such as ["python3", "design.py"]`}
	}
	b.usesDir = true
	name := role + " " + p.name
	if b.pools[name] == nil {
		b.pools[name] = new(external.Pool)
	}
	return cached(b.programs, fmt.Sprintf("%q %s %g", name, p.id, s.Timeout), func() (*external.Program, error) {
		dir, err := filepath.Abs(b.dir)
		return b.pools[name].Program(s.Command, dir, time.Duration(s.Timeout*float64(time.Second))), err
	})
}

type externalDesignSettings struct {
	programSettings
	Blind bool `toml:"blind"`
	Fair  bool `toml:"fair"`
	Pilot bool `toml:"pilot"`
}

func (s *externalDesignSettings) load(b *builder, p component) (designs.Design, error) {
	program, err := s.program(b, "design", p)
	return external.Design{Program: program, Declared: designs.Traits{Blind: s.Blind || s.Fair, Fair: s.Fair, NeedsPilot: s.Pilot}}, err
}

type externalEstimatorSettings struct {
	programSettings
}

func (s *externalEstimatorSettings) load(b *builder, p component) (estimate.Estimator, error) {
	program, err := s.program(b, "estimator", p)
	return external.Estimator{Program: program}, err
}
