package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Notices returns what a reader of the cell's results should know: the environment's warnings, and
// each kind of message from its fits, with an example and how often each design met it. Failures come first.
func (c *CellResults) Notices() []string {
	var t messageTally
	for e, estimator := range c.Estimators {
		for d, design := range c.Designs {
			for replication := range c.Replications {
				x := c.Estimate(d, e, replication)
				t.add(estimator.Name, design.Name, x.Status, x.Messages)
			}
		}
	}
	for _, p := range c.Pilots {
		t.add("pilot", "", p.Status, p.Messages)
	}
	slices.SortStableFunc(t.kinds, func(a, b *messageKind) int { return cmp.Compare(b.gravity, a.gravity) })
	lines := slices.Clone(c.Warnings)
	for _, k := range t.kinds {
		counts := make([]string, len(k.designs))
		for i, design := range k.designs {
			counts[i] = strings.TrimSpace(fmt.Sprintf("%s %d", design, k.counts[i]))
		}
		lines = append(lines, fmt.Sprintf("%s (%s of %d): %s", k.source, strings.Join(counts, ", "), c.Replications, k.example))
	}
	return lines
}

// A messageTally counts messages by kind. Those that differ only in their numbers are of one kind.
type messageTally struct {
	kinds []*messageKind
	index map[[2]string]*messageKind
}

type messageKind struct {
	source, example string
	gravity         int
	designs         []string
	counts          []int
}

// add takes the messages of one design after another.
func (t *messageTally) add(source, design string, status Status, messages []string) {
	for _, message := range messages {
		key := [2]string{source, strings.Map(withoutNumbers, message)}
		k := t.index[key]
		if k == nil {
			if t.index == nil {
				t.index = map[[2]string]*messageKind{}
			}
			k = &messageKind{source: source, example: message, gravity: slices.Index([]Status{NotIdentified, Failed}, status)}
			t.index[key], t.kinds = k, append(t.kinds, k)
		}
		if len(k.designs) == 0 || k.designs[len(k.designs)-1] != design {
			k.designs, k.counts = append(k.designs, design), append(k.counts, 0)
		}
		k.counts[len(k.counts)-1]++
	}
}

func withoutNumbers(r rune) rune {
	if strings.ContainsRune("0123456789.,+-−e", r) {
		return -1
	}
	return r
}
