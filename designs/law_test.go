package designs_test

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
)

// spell writes a schedule of n steps, with "1" where arm is odd.
func spell(n int, arm func(t int) int) string {
	schedule := make([]byte, n)
	for t := range schedule {
		schedule[t] = '0' + byte(arm(t)&1)
	}
	return string(schedule)
}

// checkLaw holds a design to a list of equally likely schedules, which may repeat. Each probability
// that it reports must be the list's own, given the arms so far, and it must draw each schedule as
// often as the list has it.
func checkLaw(t *testing.T, d designs.Design, days, stepsPerDay int, schedules []string) {
	t.Helper()
	const runs = 1000
	share, drawn := map[string]float64{}, map[string]float64{}
	for _, schedule := range schedules {
		for n := range len(schedule) + 1 {
			share[schedule[:n]] += 1 / float64(len(schedules))
		}
	}
	tr := trial(days, stepsPerDay)
	for range runs {
		log := run(t, d, tr, nil)
		schedule := spell(tr.Steps(), func(t int) int { return int(log.Arms[t]+1) / 2 })
		drawn[schedule]++
		for i, got := range log.Probabilities {
			want := share[schedule[:i+1]] / share[schedule[:i]]
			if !(math.Abs(got-want) < 1e-9) {
				t.Fatalf("%#v, %d days of %d: step %d of %s has the probability %g, want %g", d, days, stepsPerDay, i, schedule, got, want)
			}
		}
	}
	for _, schedule := range schedules {
		want := runs * share[schedule]
		if math.Abs(drawn[schedule]-want) > 5*math.Sqrt(want)+2 {
			t.Fatalf("%#v, %d days of %d: %s was drawn %g times, want about %.0f", d, days, stepsPerDay, schedule, drawn[schedule], want)
		}
	}
}

// offsetLists returns every way to give offsets to some pairs of days.
func offsetLists(d designs.Alternating, pairs int) [][]int {
	if !d.Stagger {
		return [][]int{make([]int, pairs)}
	}
	if pairs <= d.Block {
		return combin.Permutations(d.Block, pairs)
	}
	var lists [][]int
	for _, shuffle := range combin.Permutations(d.Block, d.Block) {
		for _, rest := range offsetLists(d, pairs-d.Block) {
			lists = append(lists, slices.Concat(shuffle, rest))
		}
	}
	return lists
}

func TestAlternatingFollowsItsFormula(t *testing.T) {
	for _, shape := range [][2]int{{1, 7}, {5, 4}, {8, 3}, {4, 1}} {
		days, steps := shape[0], shape[1]
		for _, block := range []int{1, 2, 3, 4, 6} {
			for _, stagger := range []bool{false, true} {
				d := designs.Alternating{Block: block, Stagger: stagger}
				var schedules []string
				for _, offsets := range offsetLists(d, (days+1)/2) {
					for coin := range 2 {
						schedules = append(schedules, spell(days*steps, func(t int) int {
							day, step := t/steps, t%steps
							return coin + day + (step+offsets[day/2])/block
						}))
					}
				}
				checkLaw(t, d, days, steps, schedules)
			}
		}
	}
}

func TestBalancedDrawsEveryBalancedScheduleAlike(t *testing.T) {
	for _, c := range []struct {
		design      designs.Balanced
		days, steps int
		blocks      string // the block of each step
		strata      []uint // sets of blocks, with block 0 as the lowest bit
	}{
		{designs.Balanced{Block: 2}, 2, 4, "00112233", []uint{0b1111}},
		{designs.Balanced{Block: 2}, 3, 3, "001122334", []uint{0b11111}},
		{designs.Balanced{Block: 9}, 1, 3, "000", []uint{0b1}},
		{designs.Balanced{Block: 2, Stratify: true}, 4, 4, "0011223344556677", []uint{0b01010101, 0b10101010}},
		{designs.Balanced{Block: 2, Stratify: true}, 3, 3, "001223445", []uint{0b010101, 0b101010}},
		{designs.Balanced{Block: 4, Stratify: true}, 7, 2, "00001111222233", []uint{0b1111}},
		{designs.Balanced{Block: 3, Stratify: true}, 7, 2, "00011122233344", []uint{0b10101, 0b01010}},
	} {
		var schedules []string
		for treated := range uint(1) << bits.Len(slices.Max(c.strata)) {
			isLopsided := func(stratum uint) bool {
				excess := bits.OnesCount(stratum&treated) - bits.OnesCount(stratum&^treated)
				return excess < -1 || excess > 1
			}
			if !slices.ContainsFunc(c.strata, isLopsided) {
				schedules = append(schedules, spell(len(c.blocks), func(t int) int { return int(treated >> (c.blocks[t] - '0')) }))
			}
		}
		checkLaw(t, c.design, c.days, c.steps, schedules)
	}
}

func TestMirroredTossesAndThenReverses(t *testing.T) {
	for _, c := range []struct {
		design      designs.Mirrored
		days, steps int
		coins       string // the coin of each step, as a capital where it is reversed
	}{
		{designs.Mirrored{Block: 2, Days: 1}, 4, 4, "aabbAABBccddCCDD"},
		{designs.Mirrored{Block: 2, Days: 1}, 3, 3, "aabAABccd"},
		{designs.Mirrored{Block: 4, Days: 2}, 5, 3, "aaaabbAAAABBccc"},
		{designs.Mirrored{Block: 9, Days: 1}, 4, 2, "aaAAbbBB"},
		{designs.Mirrored{Block: 2, Days: 7}, 2, 3, "aabbcc"},
	} {
		var schedules []string
		for coins := range 16 {
			schedules = append(schedules, spell(len(c.coins), func(t int) int {
				if letter := c.coins[t]; letter < 'a' {
					return 1 + coins>>(letter-'A')
				}
				return coins >> (c.coins[t] - 'a')
			}))
		}
		checkLaw(t, c.design, c.days, c.steps, schedules)
	}
}

func TestAlternatingSpansATAndAD(t *testing.T) {
	arms := func(d designs.Design) []estimate.Arm { return run(t, d, trial(5, 6), nil).Arms }
	if !slices.Equal(arms(designs.Alternating{Block: 1}), arms(designs.AT{FlipDaily: true})) {
		t.Error("blocks of one step differ from AT flipped daily")
	}
	if !slices.Equal(arms(designs.Alternating{Block: 6}), arms(designs.AD{})) {
		t.Error("blocks of a day differ from AD")
	}
}
