package plots

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// tick is a mark on an axis, at a coordinate. A minor tick has no label.
type tick struct {
	at    float64
	label string
}

func labels(ticks []tick) []string {
	out := make([]string, len(ticks))
	for i, t := range ticks {
		out[i] = t.label
	}
	return out
}

// ticks returns the densest tidy ticks whose labels stay apart on a numeric
// axis of some length.
func (a axis) ticks(length vg.Length, horizontal bool) []tick {
	length -= a.before + a.after
	if ticks := a.markedTicks(); len(ticks) > 0 && a.roomy(ticks, length, horizontal) {
		return ticks
	}
	spacing, most := vg.Length(20), 9.0
	if horizontal {
		spacing = 32
	}
	if a.knee > 0 {
		most = 12
	}
	var ticks []tick
	for n := min(max(float64(length/spacing), 4.5), most); n >= 1; n *= 0.85 {
		switch {
		case a.log:
			ticks = a.logTicks(n)
		case a.knee > 0 && a.to-a.from > 1.5:
			ticks = a.symmetricTicks(n)
		default:
			ticks = a.linearTicks(a.value(a.from), a.value(a.to), n)
		}
		ticks = slices.DeleteFunc(ticks, func(t tick) bool { return !onAxis(a.share(t.at)) })
		if a.roomy(ticks, length, horizontal) {
			return ticks
		}
	}
	return ticks[:min(len(ticks), 1)] // not even two fit
}

// roomy reports whether the labels of ticks, in ascending order, stay apart.
func (a axis) roomy(ticks []tick, length vg.Length, horizontal bool) bool {
	end := vg.Length(math.Inf(-1))
	for _, t := range ticks {
		if t.label == "" {
			continue
		}
		half := vg.Length(tickSize/2 + 2)
		if horizontal {
			half = letters(tickSize, ink).Width(t.label)/2 + 3
		}
		centre := length * vg.Length(a.share(t.at))
		if centre-half < end {
			return false
		}
		end = centre + half
	}
	return true
}

// markedTicks returns a tick at each mark, or none if some mark has too many digits.
func (a axis) markedTicks() []tick {
	var ticks []tick
	for _, v := range a.marks {
		if !a.shows(v) {
			continue
		}
		label := strconv.FormatFloat(v, 'f', -1, 64)
		if len(label) > 7 {
			return nil
		}
		_, decimals, _ := strings.Cut(label, ".")
		ticks = append(ticks, tick{a.coordinate(v), fixed(v, len(decimals))})
	}
	return ticks
}

// step returns the least tidy step of at least rough, and its last digit's power of ten.
func (a axis) step(rough float64) (step float64, power int) {
	if a.unit > 1 {
		units, _ := axis{unit: 1}.step(rough / a.unit)
		return units * a.unit, 0
	}
	rough = max(rough, a.unit)
	power = int(math.Floor(math.Log10(rough)))
	for _, m := range []float64{1, 2, 5} {
		if step := m * math.Pow10(power); step >= rough*(1-1e-9) {
			return step, power
		}
	}
	return math.Pow10(power + 1), power + 1
}

// linearTicks divides the values from lo to hi into at most n equal steps.
func (a axis) linearTicks(lo, hi, n float64) []tick {
	step, power := a.step((hi - lo) / n)
	_, magnitude := scientific(max(math.Abs(lo), math.Abs(hi)), 15)
	first := math.Ceil(lo/step - 1e-9)
	var ticks []tick
	for i := 0.0; i <= n+1 && (first+i)*step <= hi+1e-9*step; i++ {
		v := (first + i) * step
		label := fixed(v, max(0, -power))
		if v == 0 {
			label = "0"
		} else if magnitude < -4 || magnitude > 6 {
			_, exponent := scientific(v, 14)
			label = timesTen(scientific(v, max(0, exponent-power)))
		}
		ticks = append(ticks, tick{a.coordinate(v), label})
	}
	return ticks
}

// logTicks labels at most about n values: powers of ten, with their doubles and
// halves, or their triples, if there is room.
func (a axis) logTicks(n float64) []tick {
	decades := a.to - a.from
	if decades < 0.7 { // too short to hold two of 1, 2, 5, 10, …
		return a.linearTicks(math.Pow(10, a.from), math.Pow(10, a.to), n)
	}
	stride := int(math.Ceil(decades / n))
	plain := a.from > -4 && a.to < 5
	fifths := 3*decades <= n && decades < 3 || decades < 2 && n >= 3
	thirds := !fifths && 2*decades <= n && decades < 3
	var ticks []tick
	for power := int(math.Floor(a.from)); float64(power) <= a.to; power++ {
		if power%stride == 0 {
			ticks = append(ticks, tick{float64(power), decade(1, power, plain)})
		} else if decades < 40 {
			ticks = append(ticks, tick{at: float64(power)})
		}
		for m := 2; m <= 9 && stride == 1 && decades <= 8; m++ {
			t := tick{at: float64(power) + math.Log10(float64(m))}
			if fifths && (m == 2 || m == 5) || thirds && m == 3 {
				t.label = decade(m, power, plain)
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}

// symmetricTicks labels zero and at most about n signed powers of ten.
func (a axis) symmetricTicks(n float64) []tick {
	stride := int(math.Ceil((a.to - a.from) / n))
	knee := int(math.Round(math.Log10(a.knee)))
	reach := int(max(-a.from, a.to)) + 1
	plain := knee > -4 && knee+reach < 6
	ticks := []tick{{0, "0"}}
	for i := range reach {
		up := tick{at: a.coordinate(math.Pow10(knee + i))}
		down := tick{at: -up.at}
		if (i+1)%stride == 0 {
			up.label = decade(1, knee+i, plain)
			down.label = "−" + up.label
		} else if reach > 40 {
			continue
		}
		ticks = append(slices.Insert(ticks, 0, down), up)
	}
	return ticks
}

// decade writes m×10^power, in plain digits or not.
func decade(m, power int, plain bool) string {
	switch {
	case plain:
		return fixed(float64(m)*math.Pow10(power), max(0, -power))
	case m == 1:
		return powerOfTen(power)
	}
	return timesTen(strconv.Itoa(m), power)
}
