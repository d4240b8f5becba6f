package estimate

import (
	"cmp"
	"fmt"
	"math"

	"github.com/switchbench/switchbench/internal/setting"
)

// BlockBurnIn is the mean difference over what is left of each block after its first steps (Hu and
// Wager, arXiv 2209.00197). It trims every block, where [MeanDifference] trims every run of one arm. It
// is unbiased if an arm's effect is complete within the burn-in. The interval is a jackknife's over blocks.
type BlockBurnIn struct {
	// Block is the blocks' length in steps. At 0, the default, the blocks are the schedule's own.
	Block int `toml:"block" range:"0,1000000"`
	// BurnIn is the number of steps to trim. If it is nil, the default, it is a quarter of a block, rounded
	// down, and the result has a warning if that is none.
	BurnIn *int `toml:"burn_in" range:"0,1000000"`
	// Correct estimates the effect in the trimmed steps too, from the blocks that repeat the arm before
	// them, and gives it those steps' share of the result. The default is false.
	Correct bool `toml:"correct"`
	// History is as for [HorvitzThompson].
	History int `toml:"history" range:"0,10000"`
}

// Validate reports settings that contradict each other.
func (e BlockBurnIn) Validate() error {
	if e.Block > 0 && e.BurnIn != nil && *e.BurnIn >= e.Block {
		return &setting.Error{Key: "burn_in", Problem: fmt.Sprintf("%d leaves nothing of a block of %d; lower it", *e.BurnIn, e.Block)}
	}
	return setting.Check(e)
}

// Estimate implements [Estimator].
func (e BlockBurnIn) Estimate(s *Series) (Result, error) {
	if err := e.Validate(); err != nil {
		return Result{}, err
	}
	if err := s.checkExperiment(); err != nil {
		return Result{}, err
	}
	if !s.HasBothArms() {
		return Result{}, errOneArm()
	}
	blocks, length, err := e.blocks(s)
	if err != nil {
		return Result{}, err
	}
	burnIn := length / 4
	if e.BurnIn != nil {
		burnIn = *e.BurnIn
	}
	outcome, err := s.lessForecast(e.History)
	if err != nil {
		return Result{}, err
	}
	trimmed := trim(s, outcome, blocks, burnIn)
	if math.IsNaN(trimmed.rest.differenceWithout(0, 0)) {
		return Result{}, fmt.Errorf("%w: a burn-in of %d steps does not leave some of each arm; lower burn_in, or use longer blocks", ErrNotIdentified, burnIn)
	}
	if e.Correct && burnIn > 0 {
		return trimmed.corrected()
	}
	result := trimmed.plain()
	if e.BurnIn == nil && burnIn == 0 {
		result.Warnings = append(result.Warnings,
			"blocks of under four steps have no burn-in by default, so this allows for no carryover; use longer blocks, or set burn_in")
	}
	return result, nil
}

// blocks returns the blocks to trim, and their usual length.
func (e BlockBurnIn) blocks(s *Series) (blocks []block, length int, err error) {
	blocks = cutSchedule(s, s.tossed)
	length, regular := commonLength(blocks)
	if !regular {
		blocks = cutSchedule(s, s.tossedAlone)
		length, _ = commonLength(blocks)
	}
	if !regular && e.Block == 0 {
		return blocks, length, nil
	}
	length = cmp.Or(e.Block, length)
	blocks = wholeBlocks(blocks, length)
	if e.Block > 0 && 2*len(blocks)*length <= s.Len() {
		return nil, 0, fmt.Errorf("%w: most of the schedule is not in blocks of %d steps; set block to the design's, or leave it out", ErrNotIdentified, length)
	}
	return blocks, length, nil
}

// trimmedBlocks holds the outcomes in the two parts of each block.
type trimmedBlocks struct {
	// burnIn has only the blocks that start with no carryover from the other arm.
	burnIn, rest blockSums
	share        float64 // of the steps that are trimmed
}

func trim(s *Series, y []float64, blocks []block, burnIn int) (trimmed trimmedBlocks) {
	cut, steps := 0, 0
	trimmed.rest.blocks = make([]armSums, 0, len(blocks))
	if burnIn > 0 {
		trimmed.burnIn.blocks = make([]armSums, 0, len(blocks))
	}
	for i, b := range blocks {
		if b.arm == 0 {
			continue
		}
		middle := min(b.from+burnIn, b.to)
		cut, steps = cut+middle-b.from, steps+b.len()
		repeats := i > 0 && blocks[i-1].to == b.from && blocks[i-1].arm == b.arm
		var start armSums
		if repeats || s.FreshDays && s.Step[b.from] == 0 {
			start = sumByArm(s.Arms[b.from:middle], y[b.from:middle])
		}
		if burnIn > 0 {
			trimmed.burnIn.append(start)
		}
		trimmed.rest.append(sumByArm(s.Arms[middle:b.to], y[middle:b.to]))
	}
	trimmed.share = float64(cut) / float64(steps)
	return trimmed
}

// plain returns the difference in the rest of the blocks. The jackknife omits a block at a time.
func (b trimmedBlocks) plain() Result {
	effect := b.rest.differenceWithout(0, 0)
	squares, k := 0.0, 0.0
	for i, sums := range b.rest.blocks {
		if sums != (armSums{}) {
			change := b.rest.differenceWithout(i, i+1) - effect
			squares, k = squares+change*change, k+1
		}
	}
	return studentResult(effect, squares*(k-1)/k, k-2, nil)
}

// corrected returns the weighted sum of the differences in both parts. A block's rest is followed at
// once by the next one's burn-in, so the jackknife omits two such neighbouring pairs at a time.
func (b trimmedBlocks) corrected() (Result, error) {
	without := func(from, to int) float64 {
		return (1-b.share)*b.rest.differenceWithout(from, to) + b.share*b.burnIn.differenceWithout(from+1, to+1)
	}
	effect := without(0, 0)
	if math.IsNaN(effect) {
		return Result{}, fmt.Errorf("%w: the correction needs each arm to be repeated from one block to the next; toss a coin for each block, or set correct = false", ErrNotIdentified)
	}
	squares := 0.0
	for i := range len(b.rest.blocks) - 2 {
		change := without(i, i+2) - effect
		squares += change * change
	}
	k := float64(len(b.rest.blocks))
	return studentResult(effect, (k-3)*(k-3)/(2*(k-2))*squares/(k-2), (k-3)*2/3, nil), nil
}
