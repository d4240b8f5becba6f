package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/cmd/internal/display"
	"github.com/switchbench/switchbench/configs"
)

func (a *app) presetsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "presets [NAME]",
		Short: "List the presets, or print one to edit",
		Example: `  switchbench presets
  switchbench presets grid > study.toml`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(configs.PresetNames(), cobra.ShellCompDirectiveNoFileComp),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				text, err := configs.Preset(args[0])
				fmt.Fprint(a.stdout, text)
				return badInput(err)
			}
			return a.listPresets()
		},
	}
}

func (a *app) listPresets() error {
	names, width := configs.PresetNames(), 0
	slices.Sort(names)
	for _, name := range names {
		width = max(width, len(name))
	}
	for _, name := range names {
		text, err := configs.Preset(name)
		if err != nil {
			return err
		}
		summary, _, _ := strings.Cut(strings.TrimPrefix(text, "# "), "\n")
		display.Paragraph(a.stdout, fmt.Sprintf("%-*s  ", width, name), summary)
	}
	return nil
}
