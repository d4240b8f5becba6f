package cli

import (
	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/configs"
)

// configFlags serve the commands whose argument is a config.
type configFlags struct {
	sets []string
}

func (f *configFlags) register(cmd *cobra.Command) {
	cmd.Args = cobra.ExactArgs(1)
	cmd.ValidArgsFunction = cobra.FixedCompletions(configs.PresetNames(), cobra.ShellCompDirectiveDefault)
	cmd.Flags().StringArrayVar(&f.sets, "set", nil, "override a key of the config, as `KEY=VALUE`; may be repeated")
}

// load loads a config whose external programs are to be run. The caller must close it.
func (a *app) load(source string, f configFlags) (*configs.Config, error) {
	config, err := a.catalog.Load(source, f.sets...)
	if err == nil {
		a.interrupt.watch(config)
		err = config.FindPrograms()
	}
	return config, badInput(err)
}
