package experiment

import (
	"fmt"
	"slices"

	"github.com/switchbench/switchbench/designs"
)

// changes lists what a folder holds that the study no longer gives. Designs and estimators go by name,
// in every cell, since a cause that shows in one cell seldom spares the others.
type changes struct {
	designs, estimators []string
	pilot, everything   bool
	truths              map[string]bool // by the cell's swept values
	// reasons are sentences for the user, each saying what changed and what comes of it.
	reasons []string
}

func (ch *changes) say(format string, args ...any) {
	if reason := fmt.Sprintf(format, args...); !ch.everything && !slices.Contains(ch.reasons, reason) {
		ch.reasons = append(ch.reasons, reason)
	}
}

// covers reports whether a pair's results are already known to have changed.
func (ch *changes) covers(pair entryPair) bool {
	return slices.Contains(ch.designs, pair.design) || slices.Contains(ch.estimators, pair.estimator)
}

// all notes that nothing stored came out the same, under the named estimator for one.
func (ch *changes) all(estimator string) {
	if !ch.everything {
		ch.reasons = nil
		ch.say("everything is computed again: no stored estimate comes out the same, so the estimator %q or the environment has changed, in its code, a default or something that it reads", estimator)
		ch.everything = true
	}
}

func (ch *changes) truth(c *Cell, why string) {
	ch.truths[c.Params.String()] = true
	ch.say("the true effect is found again: %s", why)
}

func (ch *changes) design(name, why string) {
	if !slices.Contains(ch.designs, name) {
		ch.designs = append(ch.designs, name)
		ch.say("the design %q is computed again: %s", name, why)
	}
}

func (ch *changes) estimator(name, why string) {
	if !slices.Contains(ch.estimators, name) {
		ch.estimators = append(ch.estimators, name)
		ch.say("the estimator %q is computed again: %s", name, why)
	}
}

// compareSettings notes what the outlines themselves show to have changed.
func (ch *changes) compareSettings(c *Cell, stored *CellResults) {
	const why = "its settings, or a file that it names, changed"
	now := c.outline()
	for _, old := range stored.Designs {
		if i := find(now.Designs, old.Name); i < 0 {
			ch.say("the design %q is no longer in the study", old.Name)
		} else if now.Designs[i] != old {
			ch.design(old.Name, why)
		}
	}
	for _, old := range stored.Estimators {
		if i := find(now.Estimators, old.Name); i < 0 {
			ch.say("the estimator %q is no longer in the study", old.Name)
		} else if now.Estimators[i] != old {
			ch.estimator(old.Name, why)
		}
	}
	if stored.Pilot != nil && now.Pilot == nil {
		ch.say("the pilot is no longer in the study")
	} else if stored.Pilot != nil && *now.Pilot != *stored.Pilot {
		ch.newPilot(c, stored, "its settings changed")
	}
	if now.OracleDays != stored.OracleDays {
		ch.truth(c, "oracle.days changed")
	}
}

// newPilot notes that the pilot has changed, and with it the designs that learn from it.
func (ch *changes) newPilot(c *Cell, stored *CellResults, why string) {
	if !ch.pilot {
		ch.pilot = true
		ch.say("the pilot is computed again: %s", why)
	}
	for _, d := range c.Designs {
		if designs.TraitsOf(d.Design).NeedsPilot && find(stored.Designs, d.Name) >= 0 {
			ch.design(d.Name, "it learns from the pilot")
		}
	}
}

// keep returns the part of a stored record that still stands in a cell. It may be empty.
func (ch *changes) keep(rec record, now *CellResults) record {
	kept := record{Cell: rec.Cell, Replication: rec.Replication}
	switch {
	case ch.everything:
	case rec.Truth != nil:
		if !ch.truths[rec.Cell] {
			kept.Truth = rec.Truth
		}
	case rec.Pilot != nil:
		if !ch.pilot && now.Pilot != nil {
			kept.Pilot = rec.Pilot
		}
	case find(now.Designs, rec.Design) >= 0 && !slices.Contains(ch.designs, rec.Design):
		kept.Design, kept.Schedule, kept.Estimates = rec.Design, rec.Schedule, map[string]Estimate{}
		for name, x := range rec.Estimates {
			if find(now.Estimators, name) >= 0 && !slices.Contains(ch.estimators, name) {
				kept.Estimates[name] = x
			}
		}
	}
	return kept
}
