package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/cli"
	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/sim/city"
)

// inTripFolder moves the test to a folder with zones.csv and trips.csv: two days of 300 trips, busier
// as the day goes on, and three rows to drop.
func inTripFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	var trips strings.Builder
	trips.WriteString("began,seconds,from,to,price\n")
	for day := 13; day <= 14; day++ {
		for hour := range 24 {
			for i := range hour + 1 {
				fmt.Fprintf(&trips, "2024-03-%d %02d:%02d:00,400,%d,%d,10\n", day, hour, 59*i/(hour+1), 1+i%3, 1+hour%3)
			}
		}
	}
	trips.WriteString("2024-03-13 08:00:00,400,1,9,10\n2024-03-13 08:00:00,400,1,2,-10\n2024-03-13 08:00:00,0,1,2,10\n")
	for name, text := range map[string]string{
		"trips.csv": trips.String(),
		"zones.csv": "id,lat,lon\n1,48.2,16.4\n2,48.21,16.4\n3,48.2,16.42\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// calibrateTrips runs the command on the files of inTripFolder.
func calibrateTrips(t *testing.T, flags string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	args := "calibrate trips.csv --pickup-time began --duration seconds --origin from --destination to --fare price " + flags
	status = cli.Run(t.Context(), configs.Builtin(), strings.Fields(args), nil, &out, &errs)
	return status, out.String(), errs.String()
}

func TestCalibrateWritesACityAndItsMap(t *testing.T) {
	inTripFolder(t)
	if err := city.Synthetic(1).Save("town.city"); err != nil { // An earlier city may be replaced.
		t.Fatal(err)
	}
	status, stdout, stderr := calibrateTrips(t, "--zones zones.csv --regions 7 --out town.city --compare trips.csv")
	if status != 0 || stderr != "" {
		t.Fatalf("exit status %d: %s", status, stderr)
	}
	for _, words := range []string{
		"603 rows and kept 601 trips, on 2 days", "1 kept as demand with no place, for unknown zones", "1 dropped for negative fares",
		"1 dropped for impossible durations", "Fitted:", "a fleet of", "Assumed:", " 3005 ", "by hour: 0.9",
	} {
		if !strings.Contains(stdout, words) {
			t.Errorf("the output lacks %q:\n%s", words, stdout)
		}
	}
	if c, err := city.Load("town.city"); err != nil || c.Regions.Cells() != 7 || len(c.History) != 600 {
		t.Errorf("the city is not that of the trips: %v", err)
	}
	if maps, _ := filepath.Glob("town.city.demand.*"); len(maps) != 4 {
		t.Errorf("the maps are %v", maps)
	}
}

func TestCalibrateRefusesBadInputAndWritesNothing(t *testing.T) {
	inTripFolder(t)
	before, _ := os.ReadFile("trips.csv")
	for flags, words := range map[string]string{
		"--zones zones.csv":                                "--out needs",
		"--zones zones.csv --out trips.csv":                "is not a city",
		"--zones zones.csv --out .":                        "is not a city",
		"--zones zones.csv --out absent/c":                 "no folder absent",
		"--zones zones.csv --out c --served 90":            "--served is 90",
		"--zones zones.csv --out c --time-zone Mars":       "--time-zone",
		"--zones zones.csv --out c --compare february.csv": "february.csv",
		"--zones zones.csv --out c --encoding klingon":     "--encoding",
		"--zones trips.csv --out c":                        "the zone's id",
		"--out c":                                          "--zones FILE",
	} {
		if status, stdout, stderr := calibrateTrips(t, flags); status != 2 || stdout != "" || !strings.Contains(stderr, words) {
			t.Errorf("%s: exit status %d and %q, want 2 and %q", flags, status, stdout+stderr, words)
		}
	}
	after, _ := os.ReadFile("trips.csv")
	if files, _ := os.ReadDir("."); len(files) != 2 || string(before) != string(after) {
		t.Errorf("the folder has changed: %v", files)
	}
}
