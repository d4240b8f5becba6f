// Package planfile stores what a plan decided, so that the analysis can follow it. The file is JSON and
// stands alone: it holds the analysis, the schedule, and the days of history that a forecast needs.
package planfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/files/textfile"
	"github.com/switchbench/switchbench/internal/setting"
)

// Name is that of the file in a plan's folder.
const Name = "plan.json"

const (
	formatVersion = 1
	maxBytes      = 64 << 20
)

// A File is a plan.
type File struct {
	FormatVersion int      `json:"format_version"`
	Design        string   `json:"design"`
	Analysis      Analysis `json:"analysis"`
	// Outcome and Covariates name the history's columns. The analysis adjusts for these covariates alone.
	Outcome     string   `json:"outcome"`
	Covariates  []string `json:"covariates,omitempty"`
	Shape       Shape    `json:"shape,omitzero"`
	TimeZone    string   `json:"time_zone,omitempty"`
	StepsPerDay int      `json:"steps_per_day"`
	Schedule    []Day    `json:"schedule,omitempty"`
	// History is nil unless the analysis uses a forecast.
	History *History `json:"history,omitempty"`
	// Regions is nil for one market. Otherwise each has its own schedule and history, and those above are empty.
	Regions []Region `json:"regions,omitempty"`
}

// An Analysis is the way in which a headline is computed.
type Analysis struct {
	// Estimator is empty if the plan tested none. The other fields then do not apply.
	Estimator string          `json:"estimator,omitempty"`
	Lags      int             `json:"lags" range:"0,10000"`
	Season    estimate.Season `json:"season,omitempty" oneof:"none step peak week"`
	// HistoryDays is the number of days that the forecast is learned from, or 0 for no forecast.
	HistoryDays int `json:"history_days" toml:"history_days" range:"0,3660"`
	// Model is nil unless the estimator is VARMA.
	Model *Model `json:"model,omitempty"`
}

// A Model says how to fit VARMA.
type Model struct {
	P      int          `json:"p" range:"0,100"`
	Q      int          `json:"q" range:"0,100"`
	Method varma.Method `json:"method,omitempty" oneof:"conditional exact yule-walker"`
}

// A Day is a day of the schedule.
type Day struct {
	Date string `json:"date"`
	// Arms has a letter for each step: T for treated, and C for control.
	Arms string `json:"arms"`
	// Chances holds, by step, the probability of the arm chosen wherever that is not 1.
	Chances map[int]float64 `json:"chances,omitempty"`
}

// NewDay returns a day with these arms, chosen with these probabilities.
func NewDay(date time.Time, arms []estimate.Arm, probabilities []float64) Day {
	d := Day{Date: date.Format(time.DateOnly), Arms: Letters(arms), Chances: map[int]float64{}}
	for step, p := range probabilities {
		if p != 1 {
			d.Chances[step] = p
		}
	}
	return d
}

// Letters writes arms with T for treated and C for control.
func Letters(arms []estimate.Arm) string {
	letters := make([]byte, len(arms))
	for t, arm := range arms {
		letters[t] = "C T"[arm+1]
	}
	return string(letters)
}

// At returns a step's arm and the probability with which it was chosen.
func (d Day) At(step int) (estimate.Arm, float64) {
	probability, uncertain := d.Chances[step]
	if !uncertain {
		probability = 1
	}
	if d.Arms[step] == 'T' {
		return estimate.Treated, probability
	}
	return estimate.Control, probability
}

// Encode returns the text of the file, in the present format.
func (f File) Encode() ([]byte, error) {
	f.FormatVersion = formatVersion
	text, err := json.MarshalIndent(f, "", "  ")
	return append(text, '\n'), err
}

// Read reads the plan in a folder, or in the file that path names.
func Read(path string) (*File, error) {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		path = filepath.Join(path, Name)
		_, err = os.Stat(path)
	}
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("there is no %s; name the folder that plan wrote, or if that has only a schedule, give --headline and --lags instead", path)
	}
	text, err := textfile.Read(path, maxBytes)
	if err != nil {
		return nil, err
	}
	f, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func parse(text []byte) (*File, error) {
	const remedy = "give the folder that plan wrote, with its " + Name + " unchanged"
	var header struct {
		Version int `json:"format_version"`
	}
	var syntax *json.SyntaxError
	err := json.Unmarshal(text, &header)
	switch {
	case errors.As(err, &syntax):
		return nil, fmt.Errorf("line %d: %w; %s", 1+bytes.Count(text[:syntax.Offset], []byte("\n")), err, remedy)
	case err != nil || header.Version < 1:
		return nil, errors.New("this is not a stored plan, since it has no format_version; " + remedy)
	case header.Version > formatVersion:
		return nil, fmt.Errorf("format_version: this release reads plans up to version %d, not %d; upgrade switchbench", formatVersion, header.Version)
	}
	f := new(File)
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(f)
	if err == nil {
		err = f.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s; %s", strings.TrimPrefix(err.Error(), "json: "), remedy)
	}
	return f, nil
}

func (f *File) validate() error {
	if err := setting.Check(f.Analysis); err != nil {
		return err
	}
	if len(f.Regions) > 0 {
		return f.validateRegions()
	}
	if f.StepsPerDay < 1 || len(f.Schedule) == 0 {
		return errors.New("the plan has no schedule, or no steps_per_day")
	}
	for _, d := range f.Schedule {
		if err := d.validate(f.StepsPerDay); err != nil {
			return fmt.Errorf("schedule, day %q: %w", d.Date, err)
		}
	}
	if f.History != nil {
		return f.History.validate(f.StepsPerDay)
	}
	return nil
}

func (d Day) validate(steps int) error {
	if _, err := time.Parse(time.DateOnly, d.Date); err != nil {
		return errors.New("the date is not YYYY-MM-DD")
	}
	if len(d.Arms) != steps || strings.Trim(d.Arms, "TC") != "" {
		return fmt.Errorf("the arms are not %d letters, each T or C", steps)
	}
	for step, p := range d.Chances {
		if step < 0 || step >= steps || p <= 0 || p > 1 {
			return fmt.Errorf("step %d cannot have the chance %g", step, p)
		}
	}
	return nil
}
