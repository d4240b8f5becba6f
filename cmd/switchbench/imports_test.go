package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// Data flows one way, so each layer may reach only the layers listed, even by way of internal packages.
func TestImportsFollowTheLayers(t *testing.T) {
	const module = "github.com/switchbench/switchbench/"
	below := map[string]string{
		"grid": "", "estimate": "", "plots": "", "dispatch": "grid", "sim": "grid dispatch estimate", "designs": "estimate",
		"experiment": "grid dispatch sim estimate designs", "configs": "grid dispatch sim estimate designs experiment",
	}
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	layer := func(path string) string {
		first, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
		return first
	}
	seen := map[string]bool{}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		own := layer(paths[0])
		allowed, ruled := below[own]
		if !ruled {
			continue
		}
		seen[own] = true
		for _, path := range paths[1:] {
			if strings.HasPrefix(path, module) && !slices.Contains(append(strings.Fields(allowed), own, "internal"), layer(path)) {
				t.Errorf("%s depends on %s", paths[0], path)
			}
		}
	}
	if len(seen) != len(below) {
		t.Errorf("only the layers %v were found", seen)
	}
}
