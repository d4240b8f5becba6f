package external

import (
	"errors"
	"maps"
	"slices"
	"sync"
	"time"
)

// A child is a running copy of a program.
type child interface {
	// call sends a request and reads its reply. After an error the child is of no more use.
	call(request []byte, r reply, timeout time.Duration) error
	// stop ends the child, and returns how it ended. It may be called again, and during a call.
	stop() error
}

// A Pool holds the children of one design, estimator or environment, whose settings may change from cell
// to cell of a sweep. It starts a child only when no other is idle, or in place of one that runs another
// program, so there is at most one for each job under way. The zero value is empty.
type Pool struct {
	mu      sync.Mutex
	running map[child]*Program
	idle    []child
	closed  bool

	// turn is held through each experiment of a hosted design, since its children may share their memory.
	turn sync.Mutex
}

// Program returns a program that runs in the pool. It starts nothing yet.
func (p *Pool) Program(command Command) *Program { return &Program{pool: p, command: command} }

// acquire returns a child that runs the program, for one job.
func (p *Pool) acquire(program *Program) (child, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.closed:
		return nil, program.blame(errors.New("has been stopped"))
	case !program.worked && program.hangs >= maxHangs:
		return nil, program.lastHang
	case len(p.idle) > 0:
		i := max(slices.IndexFunc(p.idle, func(c child) bool { return p.running[c] == program }), 0)
		c := p.idle[i]
		p.idle = slices.Delete(p.idle, i, i+1)
		if p.running[c] == program {
			return c, nil
		}
		_ = c.stop() // How it ends no longer matters.
		delete(p.running, c)
	case p.running == nil:
		p.running = map[child]*Program{}
	}
	c, err := program.command.start()
	if err != nil {
		return nil, program.blame(err)
	}
	p.running[c] = program
	return c, nil
}

// release takes back a child that has finished its job.
func (p *Pool) release(c child) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle, p.running[c].worked = append(p.idle, c), true
}

// discard ends a child whose job has broken off.
func (p *Pool) discard(c child) {
	_ = c.stop() // The fault is known already.
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.running, c)
}

// Close ends every child, and kills any that does not leave when its input ends.
func (p *Pool) Close() {
	p.mu.Lock()
	p.closed = true
	children := slices.Collect(maps.Keys(p.running))
	p.mu.Unlock()
	var stopping sync.WaitGroup
	for _, c := range children {
		stopping.Go(func() { _ = c.stop() })
	}
	stopping.Wait()
}
