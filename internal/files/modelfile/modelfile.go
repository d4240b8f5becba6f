// Package modelfile reads and writes a VARMA model as JSON.
package modelfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/files/textfile"
	"github.com/switchbench/switchbench/internal/setting"
)

const (
	formatVersion = 1
	maxBytes      = 16 << 20
)

// A File is a model with the calendar that it was fitted on. A file written by hand needs only the
// keys from names to sigma.
type File struct {
	FormatVersion int             `json:"format_version" toml:"format_version"`
	Names         []string        `json:"names"`
	Intercept     []float64       `json:"intercept"`
	AR            [][][]float64   `json:"ar"`
	MA            [][][]float64   `json:"ma"`
	Effect        []float64       `json:"effect"`
	Sigma         [][]float64     `json:"sigma"`
	Inputs        [][]float64     `json:"inputs,omitempty"`
	Season        estimate.Season `json:"season,omitempty" oneof:"none step peak week"`
	StepsPerDay   int             `json:"steps_per_day,omitempty" toml:"steps_per_day" range:"0,86400"`
}

// New returns the file for a model.
func New(m varma.Model, season estimate.Season, stepsPerDay int) File {
	return File{
		FormatVersion: formatVersion, Names: m.Names, Intercept: m.Intercept,
		AR: append([][][]float64{}, m.AR...), MA: append([][][]float64{}, m.MA...),
		Effect: m.Effect, Sigma: m.Sigma, Inputs: m.Inputs, Season: season, StepsPerDay: stepsPerDay,
	}
}

// Model returns the file's model.
func (f File) Model() varma.Model {
	return varma.Model{Names: f.Names, Intercept: f.Intercept, AR: f.AR, MA: f.MA, Effect: f.Effect, Sigma: f.Sigma, Inputs: f.Inputs}
}

// Steps returns the steps in a day: those given if not zero, or else the file's, or else 24.
func (f File) Steps(given int) int { return cmp.Or(given, f.StepsPerDay, 24) }

// Read reads a model file, or any JSON object that holds one under the key "model".
func Read(path string) (File, error) {
	data, err := textfile.Read(path, maxBytes)
	if err != nil {
		return File{}, err
	}
	f, err := Parse(data)
	if err != nil {
		return f, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

// Parse is Read for text.
func Parse(data []byte) (f File, err error) {
	var table setting.Table
	var syntax *json.SyntaxError
	if err := json.Unmarshal(data, &table); errors.As(err, &syntax) {
		line := 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
		return f, fmt.Errorf("line %d: %w; a model is JSON, as fit writes it", line, err)
	} else if err != nil {
		return f, errors.New("a model is one JSON object with finite numbers, as fit writes it")
	}
	if inner, ok := table["model"].(setting.Table); ok {
		table = inner
	}
	if version, _ := table["format_version"].(float64); version > formatVersion {
		return f, fmt.Errorf("format_version: this release reads models up to version %d, not %g; upgrade switchbench", formatVersion, version)
	}
	if err := setting.Decode(table, &f); err != nil {
		return f, err
	}
	for _, key := range []string{"names", "intercept", "ar", "ma", "effect", "sigma"} {
		if _, ok := table[key]; !ok {
			return f, fmt.Errorf("%s: the key is missing; a model needs names, intercept, ar, ma, effect and sigma, with [] for an order of 0", key)
		}
	}
	return f, f.Model().Validate()
}
