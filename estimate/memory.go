package estimate

import "fmt"

// mostValues bounds the numbers that one estimate keeps in its tables. They take 800 MB, so that two
// workers and their logs fit in 4 GB.
const mostValues = 100_000_000

// checkMemory refuses a table that is too large, before any of it is made.
func checkMemory(rows, columns int, remedy string) error {
	values := float64(rows) * float64(columns)
	if values <= mostValues {
		return nil
	}
	const gigabytes = 8 / 1e9
	return fmt.Errorf("a table of %d rows by %d columns would take %.2f GB, and the limit is %.1f GB; %s, or sum the steps into longer ones",
		rows, columns, values*gigabytes, mostValues*gigabytes, remedy)
}
