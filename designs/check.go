package designs

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/estimate/varma"
	"github.com/switchbench/switchbench/internal/armaudit"
	"github.com/switchbench/switchbench/internal/contract"
	"github.com/switchbench/switchbench/internal/stream"
)

// Check runs a design many times in a small artificial market, and returns the first breach of the
// contract that it finds:
//   - an error, a panic, or an arm or a probability that is not valid;
//   - a change to the past;
//   - a schedule that its seed does not replay exactly;
//   - probabilities that do not match how often the arms are chosen;
//   - a trait that the design declares and does not have.
//
// The market takes its shape from the trial's Days, StepsPerDay, Series and State. Without names it
// has those of the paper's market. The check is seeded, so its verdict does not vary.
func Check(d Design, shape Trial) error {
	breach, panicked := contract.Call(func() (error, error) { return firstBreach(d, shape), nil })
	if panicked != nil {
		return fmt.Errorf("the design panicked: %s", strings.TrimPrefix(panicked.Error(), "panic: "))
	}
	return breach
}

func firstBreach(d Design, shape Trial) error {
	if len(shape.Series) == 0 {
		shape.Series, shape.State = []string{"income", "orders", "drivers"}, []string{"orders_before", "drivers_before"}
	}
	c := checker{design: d, shape: shape}
	for seed := range min(max(40_000/max(shape.Steps(), 1), 40), 400) {
		log, err := c.run(uint64(seed), 0)
		if err != nil {
			return err
		}
		c.logs = append(c.logs, log)
	}
	for _, check := range []func() error{c.replays, c.ownsUpToChance, c.isCalibrated, c.isBlind, c.isFair} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

type checker struct {
	design Design
	shape  Trial
	logs   []*Log // by the design's seed, all in one market
}

func (c *checker) run(seed, marketSeed uint64) (*Log, error) {
	trial := c.shape
	trial.Rand = stream.New(seed)
	trial.Pilot = func() (Pilot, error) { return checkPilot(trial), nil }
	trial.Refit = func(past *Past) (varma.Noise, error) { return varma.Noise{6, math.Sin(past.Y[0][0]), 2}, nil }
	world, log := newCheckMarket(trial, marketSeed), new(Log)
	if err := log.Run(c.design, trial, world); err != nil {
		return nil, err
	}
	if !slices.Equal(log.Arms, world.arms) || !slices.EqualFunc(log.Rows, world.rows, slices.Equal) {
		return nil, errors.New("the design changed the past; it must copy whatever it wants to alter")
	}
	return &Log{Arms: log.Arms, Probabilities: log.Probabilities}, nil
}

// rerun repeats a few runs in the given market, and returns the first step that differs, or −1.
func (c *checker) rerun(marketSeed uint64) (int, error) {
	for seed, want := range c.logs[:5] {
		got, err := c.run(uint64(seed), marketSeed)
		if err != nil {
			return -1, err
		}
		for t := range want.Arms {
			if got.Arms[t] != want.Arms[t] || got.Probabilities[t] != want.Probabilities[t] {
				return t, nil
			}
		}
	}
	return -1, nil
}

func (c *checker) replays() error {
	t, err := c.rerun(0)
	if t >= 0 {
		return fmt.Errorf("one seed gave two schedules, which part at step %d; take all chance from the trial's seed, and keep nothing from one experiment to the next", t)
	}
	return err
}

func (c *checker) isBlind() error {
	if traits := TraitsOf(c.design); !traits.Blind && !traits.Fair {
		return nil
	}
	t, err := c.rerun(1)
	if t >= 0 {
		return fmt.Errorf("the design says that it is blind, but other observations changed step %d", t)
	}
	return err
}

// ownsUpToChance looks at where two runs with the same past part ways: one must have had a choice.
func (c *checker) ownsUpToChance() error {
	for i, b := range c.logs[1:] {
		a, t := c.logs[i], 0
		for t < len(a.Arms) && a.Arms[t] == b.Arms[t] {
			t++
		}
		if t < len(a.Arms) && a.Probabilities[t] == 1 && b.Probabilities[t] == 1 {
			return fmt.Errorf("after the same past, step %d took either arm, each with a reported probability of 1; report the chance of the arm chosen", t)
		}
	}
	return nil
}

func (c *checker) isCalibrated() error {
	var audit armaudit.Audit
	for _, log := range c.logs {
		audit.Add(log.Arms, log.Probabilities)
	}
	if err := audit.Check(); err != nil {
		return fmt.Errorf("%w; report the chance of the arm chosen", err)
	}
	return nil
}

func (c *checker) isFair() error {
	if !TraitsOf(c.design).Fair {
		return nil
	}
	for t := range c.shape.Steps() {
		var treated armaudit.Tally
		for _, log := range c.logs {
			treated.Add(log.Arms[t] == estimate.Treated, 0.5)
		}
		if treated.Check("treated") != nil {
			return fmt.Errorf("the design says that it is fair, but it favours one arm at step %d", t)
		}
	}
	return nil
}
