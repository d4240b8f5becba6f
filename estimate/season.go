package estimate

// A Season names the calendar effects that an estimator removes. The zero value is [SeasonNone].
type Season string

// The seasons.
const (
	SeasonNone Season = "none" // a constant only
	SeasonStep Season = "step" // an effect for each step of the day
	SeasonPeak Season = "peak" // the paper's effect for 8:00 to 20:00
	SeasonWeek Season = "week" // step effects, and an effect for each day of the week
)
