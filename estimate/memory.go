package estimate

import "fmt"

// mostValues bounds the numbers in any table that an estimator makes. They take 160 MB, so that two workers
// fit in 4 GB with the longest logs, the runtime's own reservations and the garbage of a collection.
const mostValues = 20_000_000

func tableFits(rows, columns int) bool { return float64(rows)*float64(columns) <= mostValues }

// checkTable refuses a table that is too large, before any of it is made.
func checkTable(rows, columns int, remedy string) error {
	if tableFits(rows, columns) {
		return nil
	}
	const megabytes = 8 / 1e6
	return fmt.Errorf("the fit would need a table of %.0f MB, and the limit is %.0f MB; %s, or sum the steps into longer ones",
		float64(rows)*float64(columns)*megabytes, mostValues*megabytes, remedy)
}
