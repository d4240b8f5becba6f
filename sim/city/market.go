package city

import (
	"math/rand/v2"

	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/stream"
	"github.com/switchbench/switchbench/sim/city/internal/nearby"
	"github.com/switchbench/switchbench/sim/internal/event"
	"github.com/switchbench/switchbench/sim/internal/misuse"
)

// The kinds of event, in the order in which they run within a second.
const (
	stepEnds = iota
	orderExpires
	orderArrives
	driverFree // a shift starts or a trip ends
	driverWakes
	roundOpens
)

type cityEvent struct {
	kind int32
	ticket
}

// firstStep is the step at which an experiment starts. The clock begins two days earlier, which
// leaves room for the warm-up and for the shifts that reach into it.
const firstStep = 2 * StepsPerDay

// A market is one run of a city. Its clock is in seconds. Between calls it is paused at the start of a step.
type market struct {
	env     *environment
	advice  *advice           // nil while values are being learned
	learner *dispatch.Learner // nil unless they are

	seed      uint64
	source    rand.PCG
	random    *rand.Rand // reads source
	step, now int
	events    event.Queue[cityEvent]
	arrivals  arrivals

	orders     pool[order]
	drivers    pool[driver]
	rejections pool[rejection]
	open       int // orders that have arrived, and are neither served nor cancelled
	// parked holds the orders that no driver could take when they last looked, and idle the idle drivers.
	parked, idle *nearby.Index
	rounds       rounds
	instructing  bool
	// scheduled is a ring of the seconds that drivers are rostered to work in the coming steps.
	scheduled [StepsPerDay + 2]int

	tally Tally
	state [2]float64
	row   [6]float64
}

func newMarket(env *environment, advice *advice) *market {
	m := &market{env: env, advice: advice, parked: env.streets.newIndex(), idle: env.streets.newIndex()}
	m.random = rand.New(&m.source)
	m.rounds.hits = make([]nearby.Hit, env.Candidates)
	if advice != nil {
		m.rounds.Values = advice.values
	}
	return m
}

func (m *market) Reset(seed uint64, _ int) error {
	m.seed, m.step = seed, firstStep-m.env.WarmUpHours*StepsPerDay/24
	m.events.Clear()
	m.orders.clear()
	m.drivers.clear()
	m.rejections.clear()
	m.parked.Clear()
	m.idle.Clear()
	m.rounds.clear()
	clear(m.scheduled[:])
	m.open, m.state = 0, [2]float64{}
	for step := m.step - StepsPerDay; step < m.step; step++ {
		m.drawShifts(step)
	}
	for m.step < firstStep {
		if err := m.run(dispatch.Distance{}, m.advice != nil && m.env.Idle.RepositionArm != "treatment"); err != nil {
			return err
		}
	}
	return nil
}

func (m *market) State() []float64 { return m.state[:] }

func (m *market) Step(arm estimate.Arm) ([]float64, error) {
	if err := misuse.CheckStep(m.step >= firstStep, arm); err != nil {
		return nil, err
	}
	policy, other := m.env.Control, "treatment"
	if arm == estimate.Treated {
		policy, other = m.env.Treatment, "control"
	}
	if err := m.run(policy, m.env.Idle.RepositionArm != other); err != nil {
		return nil, err
	}
	return m.row[:], nil
}

// run simulates one step under a policy, with or without instructions to reposition.
func (m *market) run(policy dispatch.Policy, instructing bool) error {
	m.tally, m.instructing = Tally{}, instructing
	m.drawShifts(m.step)
	m.openOrders()
	m.schedule((m.step+1)*stepSeconds, stepEnds, 0, 0)
	if err := m.runEvents(policy); err != nil {
		return err
	}
	m.tally.Waiting, m.tally.Idle = m.open, m.idle.Len()
	m.state = [2]float64{float64(m.tally.Waiting), float64(m.tally.Idle)}
	scheduled := &m.scheduled[m.step%len(m.scheduled)]
	m.row = [...]float64{
		m.tally.Income, m.state[0], m.state[1],
		float64(m.tally.Placed), m.arrivals.fares, float64(*scheduled) / stepSeconds,
	}
	*scheduled = 0
	m.step++
	return nil
}

func (m *market) runEvents(policy dispatch.Policy) error {
	for {
		var e cityEvent
		m.now, e, _ = m.events.Next()
		switch e.kind {
		case stepEnds:
			return nil
		case orderExpires:
			m.expire(e.ticket)
		case orderArrives:
			m.arrive()
		case driverFree:
			m.free(e.slot)
		case driverWakes:
			m.wake(e.ticket)
		case roundOpens:
			if err := m.dispatch(policy); err != nil {
				return err
			}
		}
	}
}

func (m *market) schedule(time, kind int, slot int32, epoch uint32) {
	m.events.Schedule(time, kind, cityEvent{int32(kind), ticket{slot, epoch}})
}

// stream restarts the market's generator on the stream for a purpose and a day or step.
func (m *market) stream(purpose string, index int) *rand.Rand {
	stream.Reseed(&m.source, stream.Seed(m.seed, purpose, index))
	return m.random
}
