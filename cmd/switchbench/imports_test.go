package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/switchbench/switchbench/"

// A layer is a folder with all under it, and the other layers that it may depend on, directly or not.
type layer struct {
	folder string
	uses   string
}

// layers is the table in docs/architecture.md. A package belongs to the first folder that holds it.
func layers() []layer {
	const (
		belowExperiment = "internal internal/files grid dispatch estimate sim designs"
		library         = belowExperiment + " experiment configs plots"
	)
	return []layer{
		{"internal/files", "internal estimate"},
		{"internal", "estimate"},
		{"grid", "internal"},
		{"plots", "internal internal/files"},
		{"estimate", "internal"},
		{"dispatch", "internal grid"},
		{"designs", "internal estimate"},
		{"sim", "internal internal/files grid dispatch estimate"},
		{"experiment", belowExperiment},
		{"configs", belowExperiment + " experiment"},
		{"cmd/internal", library},
		{"cmd", library + " cmd/internal"},
		{"examples", library + " cmd/internal cmd"},
	}
}

func layerOf(path string) (layer, bool) {
	for _, l := range layers() {
		if strings.HasPrefix(path+"/", module+l.folder+"/") {
			return l, true
		}
	}
	return layer{}, false
}

// breaches returns what is wrong with a package's place, or with those of its dependencies.
func breaches(path string, dependencies []string) (faults []string) {
	own, ok := layerOf(path)
	if !ok {
		return []string{path + " is in no layer"}
	}
	for _, dependency := range dependencies {
		other, ok := layerOf(dependency)
		if ok && other != own && !slices.Contains(strings.Fields(own.uses), other.folder) {
			faults = append(faults, path+" depends on "+dependency)
		}
	}
	return faults
}

func TestImportsFollowTheLayers(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	seen := map[layer]bool{}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		for _, fault := range breaches(paths[0], paths[1:]) {
			t.Error(fault)
		}
		own, _ := layerOf(paths[0])
		seen[own] = true
	}
	for _, l := range layers() {
		if !seen[l] {
			t.Errorf("no package is in %s", l.folder)
		}
	}
}

func TestAnImportFromAboveIsNoticed(t *testing.T) {
	for path, dependency := range map[string]string{
		"internal/stream":        "sim",
		"internal/setting":       "internal/files/textfile",
		"internal/files/anyfile": "experiment",
		"sim/city":               "designs",
		"experiment":             "plots",
		"cmd/internal/report":    "cmd/cli",
		"util":                   "grid",
	} {
		if len(breaches(module+path, []string{module + dependency})) != 1 {
			t.Errorf("%s may depend on %s", path, dependency)
		}
	}
}
