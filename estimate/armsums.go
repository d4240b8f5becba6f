package estimate

import "math"

// armSums holds the sum and the count of each arm's values, control's first.
type armSums struct{ sum, count [2]float64 }

// index returns 0 for control and 1 for treated.
func (a Arm) index() int { return int(a+1) / 2 }

// sumByArm leaves out missing values and unknown arms.
func sumByArm(arms []Arm, values []float64) (sums armSums) {
	for t, arm := range arms {
		if arm != 0 && !math.IsNaN(values[t]) {
			sums.add(arm, values[t], 1)
		}
	}
	return sums
}

func (a *armSums) add(arm Arm, value, weight float64) {
	a.sum[arm.index()] += weight * value
	a.count[arm.index()] += weight
}

func (a *armSums) addScaled(scale float64, b armSums) {
	for i := range a.sum {
		a.sum[i] += scale * b.sum[i]
		a.count[i] += scale * b.count[i]
	}
}

// difference returns the treated mean less the control mean, or NaN if an arm has no values.
func (a armSums) difference() float64 {
	const nothing = 1e-6 // A weight is at least 1, so this is what rounding left of a subtraction.
	if min(a.count[0], a.count[1]) < nothing {
		return math.NaN()
	}
	return a.sum[1]/a.count[1] - a.sum[0]/a.count[0]
}

// blockSums holds the sums of each block, and of all.
type blockSums struct {
	blocks []armSums
	total  armSums
}

func (b *blockSums) append(sums armSums) {
	b.blocks = append(b.blocks, sums)
	b.total.addScaled(1, sums)
}

// differenceWithout returns the mean difference, less the blocks from one to before another.
func (b blockSums) differenceWithout(from, to int) float64 {
	left := b.total
	for i := from; i < to; i++ {
		left.addScaled(-1, b.blocks[i])
	}
	return left.difference()
}
