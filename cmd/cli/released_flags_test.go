package cli

import (
	"fmt"
	"regexp"
)

// CommandLineSurface lists each command, alias and flag, and each flag's type and shorthand.
func CommandLineSurface() (lines []string) {
	flagName := regexp.MustCompile(`(?m)^ +(?:-\w, )?--([\w-]+)`)
	root := new(app).rootCommand()
	root.InitDefaultVersionFlag()
	for _, cmd := range append(root.Commands(), root) {
		lines = append(lines, "command "+cmd.Name())
		for _, alias := range cmd.Aliases {
			lines = append(lines, fmt.Sprintf("command %s, also called %s", cmd.Name(), alias))
		}
		cmd.InitDefaultHelpFlag()
		for _, match := range flagName.FindAllStringSubmatch(cmd.Flags().FlagUsages(), -1) {
			f := cmd.Flags().Lookup(match[1])
			lines = append(lines, fmt.Sprintf("flag %s --%s %s", cmd.Name(), f.Name, f.Value.Type()))
			if f.Shorthand != "" {
				lines = append(lines, fmt.Sprintf("flag %s --%s, also called -%s", cmd.Name(), f.Name, f.Shorthand))
			}
		}
	}
	return lines
}
