package experiment

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const otherResults = "it no longer gives the stored results, so its code, a default or something that it reads has changed"

// A finding is the comparison of one stored estimate with the same one today.
type finding struct {
	entryPair
	replication int
	same        bool
	numeric     bool // today's fit gave a number
}

type findings []finding

func anyFinding(finding) bool { return true }

// reproduced reports whether a finding that passes a test gave the stored number.
func (fs findings) reproduced(pass func(finding) bool) bool {
	return slices.ContainsFunc(fs, func(f finding) bool { return f.same && f.numeric && pass(f) })
}

// blame traces each difference that a recheck found to its cause. Where the evidence does not single
// one out, it blames every suspect.
func (r *recheck) blame(ch *changes) {
	if r.newPilot {
		ch.newPilot(r.cell, r.stored, otherResults)
	}
	for _, d := range r.cell.Designs {
		if slices.Contains(r.newSchedules, d.Name) {
			ch.design(d.Name, otherResults)
		}
	}
	differing := slices.DeleteFunc(slices.Clone(r.findings), func(f finding) bool { return f.same || ch.covers(f.entryPair) })
	slices.SortFunc(differing, func(a, b finding) int { // Workers finish in any order.
		return cmp.Or(cmp.Compare(a.design, b.design), cmp.Compare(a.estimator, b.estimator), cmp.Compare(a.replication, b.replication))
	})
	if len(differing) > 0 && !r.findings.reproduced(anyFinding) {
		ch.all(differing[0].estimator)
		return
	}
	for _, f := range differing {
		sameLog := r.findings.reproduced(func(other finding) bool { return other.design == f.design && other.replication == f.replication })
		underAnotherDesign := func(other finding) bool { return other.estimator == f.estimator && other.design != f.design }
		soundElsewhere := r.findings.reproduced(underAnotherDesign) && !slices.ContainsFunc(differing, underAnotherDesign)
		if sameLog || !soundElsewhere {
			ch.estimator(f.estimator, otherResults)
		}
		if !sameLog && (soundElsewhere || r.hasOtherNumbers(f)) {
			ch.design(f.design, otherResults)
		}
	}
}

// hasOtherNumbers reports whether the design's results under another estimator differ too. If they do
// not, computing the estimator again replaces every number that the design is known to have given.
func (r *recheck) hasOtherNumbers(f finding) bool {
	return slices.ContainsFunc(r.findings, func(other finding) bool {
		return other.design == f.design && other.estimator != f.estimator && !other.same
	})
}

// agree reports whether figures are the same but for rounding, which varies with the processor.
func agree(a, b []float64) bool {
	const rounding = 1e-9
	return floats.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= rounding*max(math.Abs(x), math.Abs(y)) })
}

// agrees leaves out the messages, whose wording may change.
func (e Estimate) agrees(other Estimate) bool {
	figures := func(x Estimate) []float64 { return []float64{x.ATE, x.SE, x.Low, x.High, x.PValue, x.TheoryMSE} }
	return e.Status == other.Status && agree(figures(e), figures(other))
}

func (p PilotFit) agrees(other PilotFit) bool {
	return p.Status == other.Status && agree(p.Noise, other.Noise)
}

func (t Truth) agrees(other Truth) bool {
	return agree([]float64{t.ATE, t.SE, t.Control}, []float64{other.ATE, other.SE, other.Control})
}
