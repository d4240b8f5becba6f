package estimate

// The paper's peak runs from 8:00 up to 20:00.
const peakFrom, peakTo, hoursPerDay, daysPerWeek = 8, 20, 24, 7

// Inputs returns the season's dummy columns for rows at the given days and steps. There is no
// constant among them, so step 0 and weekday 0 (Day%7) have no column: [SeasonStep] gives
// stepsPerDay−1 columns, [SeasonWeek] six more, [SeasonPeak] one and any other season none. The
// columns depend only on the season and stepsPerDay, so some may be empty.
func (s Season) Inputs(day, step []int, stepsPerDay int) [][]float64 {
	switch s {
	case SeasonStep:
		return seasonDummies(step, stepsPerDay)
	case SeasonWeek:
		return append(seasonDummies(step, stepsPerDay), seasonDummies(day, daysPerWeek)...)
	case SeasonPeak:
		peak := make([]float64, len(step))
		for t, at := range step {
			if at*hoursPerDay >= peakFrom*stepsPerDay && at*hoursPerDay < peakTo*stepsPerDay {
				peak[t] = 1
			}
		}
		return [][]float64{peak}
	}
	return nil
}

// seasonDummies returns a column for each value of index%period but 0.
func seasonDummies(index []int, period int) [][]float64 {
	if period < 2 {
		return nil
	}
	columns := make([][]float64, period-1)
	for j := range columns {
		columns[j] = make([]float64, len(index))
	}
	for t, i := range index {
		if j := i % period; j > 0 {
			columns[j-1][t] = 1
		}
	}
	return columns
}
