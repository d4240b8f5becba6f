package configs

import (
	"fmt"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/configs/internal/external"
	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/sim"
)

// externalOracleSteps is about how many steps of each arm find an external environment's true effect, by default.
const externalOracleSteps = 50_000

type externalEnvironmentSettings struct {
	programSettings
	StepsPerDay int      `toml:"steps_per_day" range:"1,1440"`
	FreshDays   bool     `toml:"fresh_days"`
	Series      []string `toml:"series"`
	State       []string `toml:"state"`
	Covariates  []string `toml:"covariates"`
	// Effect is the true effect. Without it, both arms are simulated.
	Effect *float64 `toml:"effect"`
}

func defaultExternalEnvironment(host func([]string) external.Conversation) externalEnvironmentSettings {
	return externalEnvironmentSettings{programSettings: programSettings{Timeout: 30, host: host}, StepsPerDay: 24, Series: []string{"outcome"}}
}

// Validate sees that every column of the environment's logs will have a name of its own.
func (s *externalEnvironmentSettings) Validate() error {
	const mostNames = 200
	if len(s.Series) == 0 {
		return &setting.Error{Key: "series", Problem: `name the outcome at least, as in ["outcome"]`}
	}
	taken := []string{"design", "replication", "day", "step", "treatment", "probability", "fresh_day"}
	for _, list := range []struct {
		key   string
		names []string
	}{{"series", s.Series}, {"state", s.State}, {"covariates", s.Covariates}} {
		if len(list.names) > mostNames {
			return &setting.Error{Key: list.key, Problem: fmt.Sprintf("there are %d names; give at most %d", len(list.names), mostNames)}
		}
		for _, name := range list.names {
			if strings.TrimSpace(name) == "" || strings.HasPrefix(name, "x_") || slices.Contains(taken, name) {
				return &setting.Error{Key: list.key, Problem: fmt.Sprintf("%q is empty, starts with x_ or names another column of the log; choose another name", name)}
			}
			taken = append(taken, name)
		}
	}
	return nil
}

func (s *externalEnvironmentSettings) load(b *builder, _ uint64) (sim.Environment, error) {
	id := fmt.Sprint(s.host != nil, fingerprint(setting.Encode(s), nil), s.sources(b))
	program, err := s.program(b, "environment", id)
	layout := sim.Layout{
		StepsPerDay: s.StepsPerDay, FreshDays: s.FreshDays,
		Series: s.Series, State: append([]string{}, s.State...), Covariates: append([]string{}, s.Covariates...), // as JSON lists, never null
	}
	if s.Effect != nil {
		layout.Truth = &sim.Truth{ATE: *s.Effect}
	} else {
		layout.OracleDays = externalOracleSteps / s.StepsPerDay
	}
	return &external.Environment{Program: program, Declared: layout}, err
}
