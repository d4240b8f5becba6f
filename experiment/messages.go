package experiment

import (
	"fmt"
	"slices"
	"strings"
)

// A messageTally counts messages by kind. Messages that differ only in their numbers are of one kind.
type messageTally struct {
	kinds []messageKind
	index map[string]int
}

type messageKind struct {
	example string
	count   int
}

func (t *messageTally) add(messages []string) {
	for _, message := range messages {
		key := strings.Map(func(r rune) rune {
			if strings.ContainsRune("0123456789.,+-−e", r) {
				return -1
			}
			return r
		}, message)
		if t.index == nil {
			t.index = map[string]int{}
		}
		if _, seen := t.index[key]; !seen {
			t.index[key], t.kinds = len(t.kinds), append(t.kinds, messageKind{example: message})
		}
		t.kinds[t.index[key]].count++
	}
}

// commonest returns lines such as "12 of 50: the fit did not converge".
func (t *messageTally) commonest(replications int) []string {
	const most = 5
	slices.SortStableFunc(t.kinds, func(a, b messageKind) int { return b.count - a.count })
	lines := []string{}
	for _, k := range t.kinds[:min(len(t.kinds), most)] {
		lines = append(lines, fmt.Sprintf("%d of %d: %s", k.count, replications, k.example))
	}
	if len(t.kinds) > most {
		lines = append(lines, fmt.Sprintf("%d more kinds of message are listed with the replications", len(t.kinds)-most))
	}
	return lines
}

// PilotWarnings returns the commonest kinds of message about the fits to the cell's pilots.
func (c *CellResults) PilotWarnings() []string {
	var messages messageTally
	for _, p := range c.Pilots {
		messages.add(p.Messages)
	}
	return messages.commonest(len(c.Pilots))
}
