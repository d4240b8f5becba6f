package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/switchbench/switchbench/experiment"
)

// keyLabel returns a swept key in plain words: "block length" for design.fixed-block.block. It says whose
// setting that is only if another swept key would read the same.
func (v *view) keyLabel(key string) string {
	if label, given := v.names[key]; given {
		return label
	}
	owner, words := splitKey(key)
	isAmbiguous := slices.ContainsFunc(v.cells[0].Params, func(p experiment.Param) bool {
		_, other := splitKey(p.Key)
		return p.Key != key && other == words
	})
	if owner != "" && (isAmbiguous || words == "kind") {
		return words + " of " + owner
	}
	return words
}

// splitKey returns the design, estimator or environment that a key belongs to, and the rest in words.
func splitKey(key string) (owner, words string) {
	first, rest, _ := strings.Cut(key, ".")
	dot := strings.LastIndex(rest, ".")
	switch {
	case first == "environment" && rest != "":
		owner, key = first, rest
	case (first == "design" || first == "estimator") && dot >= 0:
		owner, key = rest[:dot], rest[dot+1:]
		if _, err := strconv.Atoi(owner); err == nil {
			owner = first + " " + owner
		}
	}
	switch key {
	case "block":
		return owner, "block length"
	case "burn_in":
		return owner, "burn-in"
	case "p":
		return owner, "AR order"
	case "q":
		return owner, "MA order"
	}
	return owner, strings.NewReplacer(".", " ", "_", " ").Replace(key)
}

// keyHeading is a key's label at the head of a column or an axis.
func (v *view) keyHeading(key string) string {
	if label, given := v.names[key]; given {
		return label
	}
	return capitalised(v.keyLabel(key))
}

func (v *view) valueLabel(p experiment.Param) string {
	if label, given := v.names[p.Text()]; given {
		return label
	}
	return strings.Join(strings.Fields(strings.TrimPrefix(p.Text(), "builtin:")), " ")
}

// describe returns swept values as in "drivers = 25, days = 20".
func (v *view) describe(params experiment.Params) string {
	parts := make([]string, len(params))
	for i, p := range params {
		parts[i] = v.keyLabel(p.Key) + " = " + v.valueLabel(p)
	}
	return strings.Join(parts, ", ")
}
