package modelfile

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/estimate"
)

// version1 must open in every release.
const version1 = `{"format_version": 1, "names": ["y"], "intercept": [1], "ar": [[[0.5]]], "ma": [],
"effect": [0.01], "sigma": [[1]], "inputs": [[2]], "season": "peak", "steps_per_day": 24}`

func TestVersion1OpensWhole(t *testing.T) {
	f, err := Parse([]byte(version1))
	if err != nil || f.Model().ATE() != 0.04 || f.Inputs[0][0] != 2 || f.Season != estimate.SeasonPeak || f.StepsPerDay != 24 {
		t.Fatalf("read %+v, %v", f, err)
	}
	data, _ := json.Marshal(map[string]File{"model": New(f.Model(), f.Season, f.StepsPerDay)})
	if again, err := Parse(data); err != nil || !reflect.DeepEqual(again, f) {
		t.Errorf("%s reads back as %+v, %v", data, again, err)
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for _, c := range [][3]string{
		{`"sigma"`, `"sigam"`, `did you mean "sigma"`},
		{`"ma": [],`, ``, "ma: the key is missing"},
		{`[0.01]`, `[null]`, "effect.1: found nothing"},
		{`[[[0.5]]]`, `[0.5]`, "ar.1: found 0.5; give a list"},
		{`[[[0.5]]]`, `[[[1.5]]]`, "stationary"},
		{`24}`, `24,}`, "line 2"},
		{`_version": 1`, `_version": 2`, "upgrade"},
	} {
		if _, err := Parse([]byte(strings.Replace(version1, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: %v, want an error about %s", c[1], err, c[2])
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(version1))
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := Parse(data); err == nil && len(file.Model().Noise()) != len(file.MA)+1 {
			t.Errorf("%s has no noise", data)
		}
	})
}
