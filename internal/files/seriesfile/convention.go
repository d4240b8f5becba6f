package seriesfile

import (
	"slices"
	"strings"
)

// A convention is a pair of labels that need no flag.
type convention struct {
	control, treated string
	telling          bool // the labels alone show that their column is the treatment
}

// The words with which labels start, as in Control, control_group, Variation 1 or variant-b.
const (
	controlWords = "control ctrl baseline holdout original"
	treatedWords = "treatment treated test variation variant experiment experimental challenger"
	noArmWords   = "washout wash burnin burn transition buffer excluded unknown"
)

// findConvention returns the convention to which the labels belong.
func findConvention(texts []string) (convention, bool) {
	var keys []string
	for _, text := range texts {
		if key := labelKey(text); !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	if len(keys) == 0 || len(keys) > 2 {
		return convention{}, false
	}
	for _, c := range []convention{
		{"0", "1", false}, {"-1", "1", true}, {"false", "true", false}, {"a", "b", true}, {"off", "on", false},
		{"no", "yes", false}, {"n", "y", false}, {"f", "t", false}, {"c", "t", false}, {"disabled", "enabled", false},
		{"inactive", "active", false}, {"untreated", "treated", true},
	} {
		if !slices.ContainsFunc(keys, func(key string) bool { return key != c.control && key != c.treated }) {
			return c, true
		}
	}
	return wordedConvention(keys)
}

// wordedConvention takes a label that says control as the control, and whatever stands beside it as the treatment.
func wordedConvention(keys []string) (convention, bool) {
	controls := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !startsWith(key, controlWords) })
	others := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return startsWith(key, controlWords) })
	switch {
	case len(controls) == 1 && len(others) == 0:
		return convention{controls[0], "treatment", true}, true
	case len(controls) == 0 && len(others) == 1:
		return convention{"control", others[0], true}, startsWith(others[0], treatedWords)
	case len(controls) == 1 && !startsWith(others[0], noArmWords):
		return convention{controls[0], others[0], startsWith(others[0], treatedWords)}, true
	}
	return convention{}, false
}

// controlAmongMany finds the control of three arms or more: the only one that says so, or else the first of
// A, B, C or of 0, 1, 2.
func controlAmongMany(keys []string) (string, bool) {
	controls := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !startsWith(key, controlWords) && key != "off" })
	if len(controls) == 1 {
		return controls[0], true
	}
	for _, series := range []string{"abcdefghijklmnopqrst", "0123456789"} {
		outside := func(key string) bool { return len(key) != 1 || !strings.Contains(series, key) }
		if slices.Contains(keys, series[:1]) && !slices.ContainsFunc(keys, outside) {
			return series[:1], true
		}
	}
	return "", false
}

func startsWith(key, firstWords string) bool {
	return isAmong(strings.TrimRight(words(key)[0], "0123456789"), firstWords)
}

// knownLabels reports whether the labels follow a convention; if so asked, both labels of a telling one.
func knownLabels(texts []string, telling bool) bool {
	c, ok := findConvention(texts)
	return ok && (!telling || c.telling && len(texts) > 1)
}
