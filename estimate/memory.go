package estimate

import (
	"fmt"
	"runtime"
)

// mostValues bounds the numbers in an estimate's largest table. They take 1 GB, so that two workers and
// their logs fit in 4 GB.
const mostValues = 125_000_000

// checkTable refuses a table that is too large.
func checkTable(rows, columns int, remedy string) error {
	values := float64(rows) * float64(columns)
	if values > mostValues {
		const gigabytes = 8 / 1e9
		return fmt.Errorf("a table of %d rows by %d columns would take %.2f GB, and the limit is %g GB; %s, or sum the steps into longer ones",
			rows, columns, values*gigabytes, mostValues*gigabytes, remedy)
	}
	return nil
}

// reserve makes way for a table before any of it is made, or refuses it.
func reserve(rows, columns int, remedy string) error {
	if err := checkTable(rows, columns, remedy); err != nil {
		return err
	}
	if rows*columns > mostValues/8 {
		runtime.GC() // Left to itself, the collector would keep the last table until this one was made.
	}
	return nil
}
