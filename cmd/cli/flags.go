package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/switchbench/switchbench/internal/setting"
)

func jsonFlag(cmd *cobra.Command, value *bool) {
	cmd.Flags().BoolVar(value, "json", false, "print the results as JSON")
}

// choiceFlag adds a flag whose values the help lists and the shell completes.
func choiceFlag(cmd *cobra.Command, value *string, name, usage string, choices ...string) {
	cmd.Flags().StringVar(value, name, "", usage+": "+strings.Join(choices, ", "))
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // The flag exists.
}

// flagError words an error about a setting, which may be nil, as one about the flag of the same name.
func flagError(err error) error {
	var e *setting.Error
	if errors.As(err, &e) {
		name, _, _ := strings.Cut(e.Key, ".")
		err = fmt.Errorf("--%s: %s", strings.ReplaceAll(name, "_", "-"), e.Problem)
	}
	return badInput(err)
}

// An optionalInt is a flag that stays nil unless it is given.
type optionalInt struct{ value **int }

func (optionalInt) Type() string   { return "int" }
func (optionalInt) String() string { return "" }

func (o optionalInt) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil {
		return errors.New("give a whole number")
	}
	*o.value = &n
	return nil
}

// A share is a flag written as 0.02 or as 2%.
type share float64

func (*share) Type() string     { return "share" }
func (s *share) String() string { return fmt.Sprintf("%g%%", 100*float64(*s)) }

func (s *share) Set(text string) error {
	number, isPercent := strings.CutSuffix(text, "%")
	x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if isPercent {
		x /= 100
	}
	if size := max(x, -x); err != nil || !(size >= 1e-9 && size < 1) && !(isPercent && size >= 1 && size <= 10) {
		return errors.New("give a share between 0 and 1, such as 0.02, or a percentage with its sign, such as 2%")
	}
	*s = share(x)
	return nil
}
