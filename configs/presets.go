package configs

import (
	"embed"
	"fmt"
	"strings"

	"github.com/switchbench/switchbench/internal/suggest"
)

//go:embed presets/*.toml
var presets embed.FS

// PresetNames lists the configs that come with Switchbench.
func PresetNames() (names []string) {
	files, _ := presets.ReadDir("presets") // The folder is compiled in.
	for _, f := range files {
		names = append(names, strings.TrimSuffix(f.Name(), ".toml"))
	}
	return names
}

// Preset returns a preset's text. Its first line is a comment that says what it is.
func Preset(name string) (string, error) {
	text, err := presets.ReadFile("presets/" + name + ".toml")
	if err != nil {
		return "", fmt.Errorf("there is no preset named %q; %s", name, suggest.Hint(name, PresetNames()))
	}
	return string(text), nil
}
