package cli_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/cmd/cli"
	"github.com/switchbench/switchbench/configs"
)

// testdata/released describes the release, commit 04a338a. At the next release, add what is new to
// configs.txt, and to surface.txt with: go test ./cmd/cli -run TheReleasedSurface -record
var recordSurface = flag.Bool("record", false, "add today's surface to testdata/released/surface.txt")

// A surface is a set of facts that a user's script may rely on, one line for each.
type surface map[string]bool

func TestTheReleasedSurfaceIsStillThere(t *testing.T) {
	t.Parallel()
	need(t, "sh", "tee")
	today := surface{}
	for _, line := range cli.CommandLineSurface() {
		today[line] = true
	}
	for _, name := range configs.PresetNames() {
		today["preset "+name] = true
	}
	today.addStudies(t)
	today.addAnalyses(t)

	for line := range strings.Lines(read(t, "testdata/released/surface.txt")) {
		if !today[strings.TrimSpace(line)] {
			t.Errorf("the release had, and this program lacks: %s", line)
		}
	}
	if *recordSurface && !t.Failed() {
		save(t, "testdata/released", "surface.txt", today.String())
	}
}

// String leaves out what another line implies.
func (s surface) String() string {
	var text strings.Builder
	for _, line := range slices.Sorted(maps.Keys(s)) {
		typed := func(kind string) bool { return s[line+" "+kind] }
		if !slices.ContainsFunc([]string{"number", "string", "boolean", "array", "object"}, typed) {
			text.WriteString(line + "\n")
		}
	}
	return text.String()
}

const surfaceStudy = `replications = 2
days = 4
environment = {kind = "grid", learning_days = 20}
oracle.days = 4
pilot = {days = 10, p = 1, q = 1, outcome_only = true}
report = {note = "a note", baseline = "UR", average_over = "seed"}
sweep.seed = [1]
design = [
  {kind = "ur"},
  {kind = "external", pilot = true, command = ["sh", "-c", """tee -a design.json | child '{"arm": 1, "probability": 1}'"""]},
]
estimator = [
  {kind = "varma", p = 1, q = 0},
  {kind = "external", command = ["sh", "-c", """tee -a estimator.json | child '{"ate": 1, "se": 1}'"""]},
]
`

func (s surface) addStudies(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "study.toml", surfaceStudy)
	s.addCommand(t, dir, "run study.toml --workers 1 --out run --json")
	s.addFolder(t, dir, "run")
	s.addJSON(t, "request-to-design", read(t, dir, "design.json"))
	s.addJSON(t, "request-to-estimator", read(t, dir, "estimator.json"))
	s.addCommand(t, dir, "merge run --out merged --json")
	s.addCommand(t, dir, "report run --json")
	run(t, dir, "switchbench", "run", "study.toml", "--shard", "0/2", "--out", "shard")
	s.addJSON(t, "shard/manifest.json", read(t, dir, "shard", "manifest.json"))
	for _, environment := range []string{`{kind = "grid", learning_days = 1}`, `{kind = "city", scale = 0.01, learning_days = 1}`} {
		log := run(t, dir, "switchbench", "simulate", "study.toml", "--design", "UR", "--set", "environment="+environment)
		s.addColumns("simulate-"+strings.Split(environment, `"`)[1], log)
	}
}

func (s surface) addAnalyses(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "study.toml", `days = 28
environment = {kind = "varma", model = "builtin:favours-at", steps_per_day = 12}`)
	save(t, dir, "history.csv", releasedHistory())
	save(t, dir, "log.csv", run(t, dir, "switchbench", "simulate", "study.toml", "--design", "random-block"))
	s.addCommand(t, dir, "analyze log.csv --max-p 1 --max-q 1 --out analyze --json")
	s.addCommand(t, dir, "analyze log.csv --p 1 --q 0 --lags 200 --out skipping --json")
	s.addCommand(t, dir, "fit log.csv --max-p 1 --max-q 1 --season step --out fit --json")
	s.addCommand(t, dir, "plan history.csv --days 4 --replications 10 --carryover 0,2 --p 1 --q 0 --outcome income --features orders --out plan --json")
	s.addCommand(t, dir, "plan --model fit/model.json --out plan-from-model --json")
	for _, folder := range []string{"analyze", "fit", "plan"} {
		s.addFolder(t, dir, folder)
	}
}

// releasedHistory returns three weeks of hours, with no treatment.
func releasedHistory() string {
	var text strings.Builder
	text.WriteString("time,income,orders,x_distance\n")
	for t := range 21 * 24 {
		fmt.Fprintf(&text, "2030-01-%02dT%02d:00:00,%d,%d,%d\n", 1+t/24, t%24, 100+t*t%17, 50+t*t%13, t*t%7)
	}
	return text.String()
}

func (s surface) addCommand(t *testing.T, dir, command string) {
	t.Helper()
	args := strings.Fields(command)
	s.addJSON(t, args[0], run(t, dir, "switchbench", args...))
}

// addFolder adds the names of a folder's files, and the fields of those that are CSV or JSON.
func (s surface) addFolder(t *testing.T, dir, folder string) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(dir), folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") {
			return err
		}
		s["file "+path] = true
		switch filepath.Ext(path) {
		case ".csv":
			s.addColumns(path, read(t, dir, path))
		case ".json":
			s.addJSON(t, path, read(t, dir, path))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func (s surface) addColumns(source, table string) {
	header, _, _ := strings.Cut(table, "\n")
	for column := range strings.SplitSeq(header, ",") {
		s["column "+source+" "+column] = true
	}
}

func (s surface) addJSON(t *testing.T, source, text string) {
	t.Helper()
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var value any
		if err := decoder.Decode(&value); err != nil {
			t.Fatalf("%s: %v", source, err)
		}
		s.addValue("json "+source+" $", value)
	}
}

// addValue adds a field, and its type unless it is null.
func (s surface) addValue(path string, value any) {
	s[path] = true
	switch value := value.(type) {
	case float64:
		s[path+" number"] = true
	case string:
		s[path+" string"] = true
	case bool:
		s[path+" boolean"] = true
	case []any:
		s[path+" array"] = true
		for _, item := range value {
			if _, isText := item.(string); !isText { // A list of warnings may come to be empty.
				s.addValue(path+"[]", item)
			}
		}
	case map[string]any:
		s[path+" object"] = true
		for key, item := range value {
			s.addValue(path+"."+key, item)
		}
	}
}
