package configs_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/reference"
)

func ExampleCatalog_Load() {
	config, _ := configs.Builtin().Load("sweep", "days=30", "design.switch.block=4")
	defer config.Close()
	study, _ := config.Study()
	fmt.Println(len(study.Cells), study.Cells[0].Params, config.DesignNames())
	// Output: 3 environment.drivers = 25 [AD UR Switch-4 TMDP]
}

const small = `days = 4
[environment]
drivers = 25
[[design]]
kind = "switch"
[[design]]
kind = "co"
name = "Café"
[[estimator]]
kind = "varma"
`

// write saves a file in a new folder, beside any others given as names and contents.
func write(tb testing.TB, text string, others ...string) string {
	tb.Helper()
	dir := tb.TempDir()
	others = append(others, "study.toml", text)
	for i := 0; i < len(others); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, others[i]), []byte(others[i+1]), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	return filepath.Join(dir, "study.toml")
}

func load(source string, sets ...string) (*experiment.Study, error) {
	config, err := configs.Builtin().Load(source, sets...)
	if err != nil {
		return nil, err
	}
	return config.Study()
}

func mustLoad(t *testing.T, source string, sets ...string) *experiment.Study {
	t.Helper()
	study, err := load(source, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return study
}

// identity lists all that decides a study's results.
func identity(s *experiment.Study) (text string) {
	for _, c := range s.Cells {
		text += fmt.Sprintln(c.Params, c.Seed, c.Days, c.Replications, c.EnvironmentID, c.OracleDays)
		for _, d := range c.Designs {
			text += fmt.Sprintln(d.Label)
		}
		for _, e := range c.Estimators {
			text += fmt.Sprintln(e.Label)
		}
		if c.Pilot != nil {
			text += fmt.Sprintln(c.Pilot.ID)
		}
	}
	return text
}

func TestTheStoredConfigGivesTheSameStudy(t *testing.T) {
	history := "y\n" + strings.Repeat("1\n3\n2\n", 20)
	own := write(t, small, "a.csv", history, "b.csv", history+"5\n", "arms.csv", "treatment\n1\n0\n")
	cases := [][]string{
		{own, "sweep.design.Switch-5.block=[2, 3]", "sweep.estimator.varma.p=[1]", "sweep.pilot.days=[9, 10]"},
		{own, "sweep.environment.peak.2.x=[1, 2.5]", "environment.patience.max=3", "sweep.design.café.restart=['daily', 'halves']"},
		{own, "environment={}", "sweep.environment.kind=['grid', 'city']"},
		{own, "sweep.environment=[{orders = 5}, {kind = 'varma', model = 'builtin:favours-at'}]"},
		{own, "environment={kind = 'replay', weights = [1, 2]}", "days=20", "sweep.environment.data=['a.csv', 'b.csv']"},
		{own, "design=[{kind = 'schedule', file = 'arms.csv', repeat = true}, {kind = 'markov'}]", "design.Markov-0.75.restart=never"},
	}
	for _, name := range configs.PresetNames() {
		cases = append(cases, []string{name})
	}
	for _, c := range cases {
		study := mustLoad(t, c[0], c[1:]...)
		again := mustLoad(t, write(t, string(study.Config)))
		if identity(again) != identity(study) || string(again.Config) != string(study.Config) {
			t.Errorf("%q is stored as\n%s\nwhich is stored as\n%s", c, study.Config, again.Config)
		}
	}
	if stored := string(mustLoad(t, own).Config); !strings.Contains(stored, "gamma = 0.9\n") || !strings.Contains(stored, `restart = "daily"`) {
		t.Errorf("defaults are not filled in:\n%s", stored)
	}
}

func TestAConfigAsPeopleSaveIt(t *testing.T) {
	wide := "\xff\xfe"
	for _, unit := range utf16.Encode([]rune(small)) {
		wide += string([]byte{byte(unit), byte(unit >> 8)})
	}
	want := identity(mustLoad(t, write(t, small)))
	for _, text := range []string{
		"\ufeff" + small, wide, strings.ReplaceAll(small, "\n", "\r\n"), strings.ReplaceAll(small, "é", "\xe9"),
		strings.NewReplacer(`"switch"`, `" Switch"`, "25", "25.0", "days ", "days\u00a0").Replace(small),
	} {
		if got := identity(mustLoad(t, write(t, text))); got != want {
			t.Errorf("%q gives\n%swant\n%s", text, got, want)
		}
	}
}

func TestFaultsNameTheFileTheKeyAndTheRemedy(t *testing.T) {
	for _, c := range [][3]string{
		{"days", "dyas", `dyas: unknown key; did you mean "days"?`},
		{"drivers", "drivres", `environment.drivres: unknown key; did you mean "drivers"?`},
		{`"switch"`, `"swtich"`, `design.1.kind: "swtich" is not known; did you mean "switch"?`},
		{`kind = "co"`, `knid = "co"`, `design.2.knid: unknown key; did you mean "kind"?`},
		{`"varma"`, "\"varma\"\nseason = \"setp\"", `estimator.1.season: "setp" is not valid; did you mean "step"?`},
		{`"varma"`, "'mean-difference'\nonly = 'forcast'", `estimator.1.only: no covariate is named "forcast"; did you mean "forecast"?`},
		{"[[estimator]]", "[[estimators]]", `did you mean "estimator"?`},
		{"[[estimator]]", "[estimator]", "double brackets"},
		{"25", `"25"`, `environment.drivers: found the text "25"; give a whole number`},
		{"25", "2.5", "found 2.5; give a whole number"},
		{"25", "-1", "environment.drivers: -1 is out of range; give a value from 1 to 10000"},
		{"drivers = 25", "gamma = nan", "environment.gamma: NaN is not allowed"},
		{"drivers = 25", "treatment = 'mpd'", `environment.treatment: "mpd" is not known; did you mean "mdp"?`},
		{"drivers = 25", "values = 'none.csv'", "environment.values: "},
		{"drivers = 25", "kind = 'replay'", "environment.data: the key is missing"},
		{"days = 4", "seed = -1", "seed: found -1; give a whole number from 0 up"},
		{"days = 4", "days = ", "line 1: "},
		{`"switch"`, "\"switch\"\nblock = 21", "needs at least 84 steps"},
		{`"Café"`, `"Switch-5"`, "used twice"},
		{"days = 4", "report.baseline = 'Cafe'", `did you mean "Café"?`},
		{"days = 4", "pilot.design = 'rl'", "pilot.design: "},
		{"days = 4", "sweep.environment.orders = [5, 0]", "(where environment.orders = 0)"},
		{"days = 4", "sweep.days = 5", "give a list of values"},
		{"days = 4", "sweep.days = [5, 5]", "list each value once"},
		{"days = 4", "sweep.design.Swich-5.block = [2]", `did you mean "Switch-5"?`},
		{"days = 4", fmt.Sprintf("[sweep]\ndays = [%s]\nseed = [%[1]s]", strings.Repeat("1,", 50)), "it has 2500 cells, and the limit is 2000"},
		{small, "days = 4", "design: there is none"},
		{small, "# nothing", "the config is empty"},
	} {
		path := write(t, strings.Replace(small, c[0], c[1], 1))
		if _, err := load(path); err == nil || !strings.HasPrefix(err.Error(), path+": ") || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: %v\nwant an error with: %s", c[1], err, c[2])
		}
	}
}

func TestAFileCountsByItsContents(t *testing.T) {
	id := func(name, values string) string {
		text := strings.Replace(small, "drivers = 25", "width = 1\nheight = 1\nsteps_per_day = 5\nvalues = '"+name+"'", 1)
		study, err := load(write(t, text, name, "x,y,step,value\n0,0,0,1\n0,0,1,1\n0,0,2,1\n0,0,3,1\n"+values))
		if err != nil {
			return err.Error()
		}
		return study.Cells[0].EnvironmentID
	}
	if a, moved, edited := id("a.csv", "0,0,4,1\n"), id("b.csv", "0,0,4,1\n"), id("a.csv", "0,0,4,2\n"); a != moved || a == edited {
		t.Errorf("the IDs are %s, then %s when moved and %s when edited", a, moved, edited)
	}
	for values, want := range map[string]string{"": "has 4 values", "0,0,3,1\n": "line 6", "0,0,5,1\n": "from 0 to 4", "0,0,4,\n": "missing"} {
		if got := id("a.csv", values); !strings.Contains(got, want) {
			t.Errorf("a last row of %q gives %s, want an error with %q", values, got, want)
		}
	}
}

func rowsOf(t *testing.T, source string, sets ...string) []experiment.Row {
	t.Helper()
	results, err := experiment.Run(t.Context(), mustLoad(t, source, sets...), experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return results.Rows()
}

func TestTheAuthorsValueTableGivesTheirEffect(t *testing.T) {
	row := rowsOf(t, write(t, small), "replications=1", "environment.drivers=50", "environment.learning_days=1", "oracle.days=8000",
		"environment.values="+reference.Path(t, "reference/grid-values.csv"))[0]
	if math.Abs(float64(row.Truth)-2.24) > 0.05 || row.TruthSE <= 0 || row.TruthSE > 0.02 {
		t.Errorf("the ATE is %.3f ± %.3f, want 2.24 ± 0.05", row.Truth, row.TruthSE)
	}
}

func TestTheTrapOnRealData(t *testing.T) {
	rows := rowsOf(t, "../examples/trap.toml", "environment.data="+reference.Path(t, "data/nyc-taxi-30min.csv"))
	model, difference, lingering := rows[0], rows[1], rows[3]
	if factor := 1 + model.Bias/model.Truth; factor < 30 || factor > 70 {
		t.Errorf("the AR(2) overstates the effect %.0f times, want about 50", factor)
	}
	if share := difference.RMSE / difference.Truth; share < 0.08 || share > 0.14 {
		t.Errorf("the mean difference's RMSE is %.2f of the effect, want about 0.11", share)
	}
	if missed := -lingering.Bias / lingering.Truth; missed < 0.62 || missed > 0.72 {
		t.Errorf("with carryover the mean difference misses %.2f of the effect, want two thirds", missed)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(small, "design.1.block=2")
	f.Add(small+"[sweep]\ndays = [5, 6]\n", "sweep.environment.peak.1.x=[1, 2]")
	f.Fuzz(func(t *testing.T, text, set string) {
		study, err := load(write(t, text), set)
		if err != nil {
			return
		}
		if again := mustLoad(t, write(t, string(study.Config))); identity(again) != identity(study) {
			t.Errorf("the stored config gives another study:\n%s", study.Config)
		}
	})
}
