// Package sampledata makes the data that presets use in place of files. None of it is the paper's,
// whose cities are private.
package sampledata

import (
	"fmt"
	"strings"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/files/modelfile"
	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/internal/suggest"
	"github.com/switchbench/switchbench/sim/timeseries"
)

// Prefix starts a path that names a stand-in.
const Prefix = "builtin:"

// Is reports whether a path names a stand-in.
func Is(path string) bool { return strings.HasPrefix(path, Prefix) }

// Model returns a model by its path.
func Model(path string) (modelfile.File, error) {
	const at, ad, rl = Prefix + "favours-at", Prefix + "favours-ad", Prefix + "favours-rl"
	m := varma.Model{Names: []string{"y"}, Intercept: []float64{1}, AR: [][][]float64{{{0.6}}}, Effect: []float64{0.01}, Sigma: [][]float64{{1}}}
	switch path {
	case at:
		m.MA = [][][]float64{{{0.5}}}
	case ad:
		m.MA = [][][]float64{{{-0.2}}}
	case rl: // The errors are correlated at lag 2 alone, which only a cycle of four exploits.
		m.MA = [][][]float64{{{0}}, {{0.6}}}
	default:
		return modelfile.File{}, fmt.Errorf("there is no model %q; %s", path, suggest.Hint(path, []string{at, ad, rl}))
	}
	return modelfile.New(m, estimate.SeasonNone, 0), nil
}

// History returns 40 days of A/A data by its path. Like the paper's cities, one is half-hourly with
// errors that favour AT, and the other hourly with errors that favour AD.
func History(path string) (*estimate.Series, error) {
	const at, ad = Prefix + "stand-in-city-1", Prefix + "stand-in-city-2"
	switch path {
	case at:
		return simulate(path, city(0.5), 48)
	case ad:
		return simulate(path, city(-0.45), 24)
	}
	return nil, fmt.Errorf("there is no history %q; %s", path, suggest.Hint(path, []string{at, ad}))
}

// city returns a VARMA(1, 1) that is busier from 8:00 to 20:00.
func city(ma float64) varma.Model {
	return varma.Model{
		Names:     []string{"income", "orders", "drivers"},
		Intercept: []float64{12, 10, 14},
		AR:        [][][]float64{{{0.7, 0.1, 0.02}, {0, 0.8, 0}, {0.05, 0, 0.7}}},
		MA:        [][][]float64{{{ma, 0, 0}, {0, ma, 0}, {0, 0, ma}}},
		Effect:    []float64{0, 0, 0},
		Sigma:     [][]float64{{4, 1, 0.5}, {1, 2.25, 0.3}, {0.5, 0.3, 1}},
		Inputs:    [][]float64{{10, 7, 5}},
	}
}

func simulate(name string, model varma.Model, stepsPerDay int) (*estimate.Series, error) {
	const days = 40
	env, err := timeseries.VARMA{Model: model, StepsPerDay: stepsPerDay, Season: estimate.SeasonPeak}.Build()
	if err != nil {
		return nil, err
	}
	market, err := env.NewMarket()
	if err == nil {
		err = market.Reset(stream.Seed(0, name, 0), days)
	}
	s := &estimate.Series{StepsPerDay: stepsPerDay, Y: make([]estimate.Column, len(model.Names))}
	s.Day, s.Step = estimate.Calendar(days*stepsPerDay, stepsPerDay)
	for t := 0; t < s.Len() && err == nil; t++ {
		var row []float64
		row, err = market.Step(estimate.Control)
		for j, y := range row {
			s.Y[j] = estimate.Column{Name: model.Names[j], Values: append(s.Y[j].Values, y)}
		}
	}
	return s, err
}
