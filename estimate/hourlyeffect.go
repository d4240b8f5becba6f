package estimate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// addHourlyEffect lets the effect vary over the day. Each of its columns is the mean of the present arm
// and the last few, times a daily wave. The waves are centred on the steps recorded, so the treatment's
// coefficient is the mean effect over those, whichever hours the switches favour.
func (r *regression) addHourlyEffect(s *Series, harmonics, lags int) error {
	if harmonics == 0 {
		return nil
	}
	if most := (s.StepsPerDay - 1) / 2; harmonics > most {
		return fmt.Errorf("harmonics: %d would need %d steps a day, and there are %d; give at most %d", harmonics, 2*harmonics+1, s.StepsPerDay, most)
	}
	if err := checkTable(max(s.Len(), s.StepsPerDay), 2*harmonics, "use fewer harmonics"); err != nil {
		return err
	}
	waves, recent := centredWaves(s, harmonics), make([]float64, s.Len())
	for t, step := range s.Step {
		reach := min(lags, t)
		if s.FreshDays {
			reach = min(reach, step)
		}
		recent[t] = floats.Sum(r.treatment[t-reach:t+1]) / float64(reach+1)
	}
	for j := range 2 * harmonics {
		column := make([]float64, s.Len())
		for t, step := range s.Step {
			column[t] = recent[t] * waves[step][j]
		}
		r.others = append(r.others, column)
	}
	return nil
}

// centredWaves returns each step's cosines and sines, less their means over the rows that have an outcome.
func centredWaves(s *Series, harmonics int) [][]float64 {
	waves := make([][]float64, s.StepsPerDay)
	for step := range waves {
		waves[step] = dailyWaves(step, s.StepsPerDay, harmonics)[1:]
	}
	sums, recorded := make([]float64, 2*harmonics), 0.0
	for t, y := range s.Outcome() {
		if !math.IsNaN(y) {
			floats.Add(sums, waves[s.Step[t]])
			recorded++
		}
	}
	for _, wave := range waves {
		floats.AddScaled(wave, -1/recorded, sums)
	}
	return waves
}
