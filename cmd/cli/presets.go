package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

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
			for _, name := range configs.PresetNames() {
				text, err := configs.Preset(name)
				if err != nil {
					return err
				}
				summary, _, _ := strings.Cut(strings.TrimPrefix(text, "# "), "\n")
				fmt.Fprintf(a.stdout, "%-14s%s\n", name, summary)
			}
			return nil
		},
	}
}
