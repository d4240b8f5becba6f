package plots

import (
	"maps"
	"math"
	"slices"
)

func (l Lines) xAxis(nodes []node, style Axis) axis {
	if len(l.Categories) > 0 {
		return columnAxis(l.Categories)
	}
	seen, whole := map[float64]bool{}, true
	for _, n := range nodes {
		seen[n.x], whole = true, whole && n.x == math.Round(n.x)
	}
	xs := slices.Sorted(maps.Keys(seen))
	e := extentOf(xs...)
	own := scale{log: e.spans(30) && len(xs) > 2 && quantile(xs, 0.5) < 0.3*e.hi}
	x := style.span(style.scale(own, e), e, 0.04)
	if len(xs) <= 10 && !style.limited() {
		x.marks = xs
	}
	if whole && x.value(x.to)-x.value(x.from) >= 1 {
		x.unit = 1
	}
	return x
}

func (l Lines) yAxis(nodes []node, style Axis) axis {
	var all extent
	for _, n := range nodes {
		all.add(n.y)
	}
	if l.Ranks {
		return rankAxis(all.hi, style)
	}
	target := math.NaN()
	if l.Target != nil {
		target = l.Target.Value
	}
	s := style.scale(scale{log: !l.LinearY && all.spans(30) && !(target <= 0)}, all)
	floor := all.leastPositive / 3
	all.add(target)
	for _, n := range nodes {
		if n.banded() && s.log {
			all.add(max(n.low, floor, 1e-300), max(n.high, n.y))
		} else if n.banded() {
			all.add(n.low, n.high)
		}
	}
	if s == (scale{}) && all.lo > 0 && all.lo < all.hi/3 {
		return style.fromZero(all.hi, 0.04)
	}
	return style.span(s, all, 0.04)
}

// rankAxis runs downwards from the first rank to the last, whatever the style's scale.
func rankAxis(last float64, style Axis) axis {
	y := style.span(scale{}, extentOf(0.6, max(last, 1)+0.4), 0)
	y.unit, y.falling = 1, true
	for rank := 1.0; rank <= last && last <= 40; rank++ {
		y.marks = append(y.marks, rank)
	}
	return y
}
