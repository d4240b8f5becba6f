package external

import (
	"errors"
	"maps"
	"slices"
	"sync"
	"time"
)

// A Pool holds the children of one design or estimator, whose command may change from cell to cell of
// a sweep. It starts a child only when no other is idle, or in place of one that runs another
// command, so there is at most one for each worker. The zero value is empty.
type Pool struct {
	mu      sync.Mutex
	running map[*process]*Program
	idle    []*process
	closed  bool
}

// Program returns a command to run in a folder, with no shell. It starts nothing yet.
func (p *Pool) Program(command []string, dir string, timeout time.Duration) *Program {
	return &Program{pool: p, command: command, dir: dir, timeout: timeout}
}

// acquire returns a child that runs the program, for one job.
func (p *Pool) acquire(program *Program) (*process, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.closed:
		return nil, program.blame(errors.New("has been stopped"))
	case !program.worked && program.hangs >= maxHangs:
		return nil, program.lastHang
	case len(p.idle) > 0:
		i := max(slices.IndexFunc(p.idle, func(child *process) bool { return p.running[child] == program }), 0)
		child := p.idle[i]
		if p.idle = slices.Delete(p.idle, i, i+1); p.running[child] == program {
			return child, nil
		}
		_ = child.stop() // How it ends no longer matters.
		delete(p.running, child)
	case p.running == nil:
		p.running = map[*process]*Program{}
	}
	child, err := startProcess(program.command, program.dir)
	if err != nil {
		return nil, program.blame(err)
	}
	p.running[child] = program
	return child, nil
}

// release takes back a child that has finished its job.
func (p *Pool) release(child *process) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle, p.running[child].worked = append(p.idle, child), true
}

// Close ends every child, and kills any that does not leave when its input ends.
func (p *Pool) Close() {
	p.mu.Lock()
	p.closed = true
	children := slices.Collect(maps.Keys(p.running))
	p.mu.Unlock()
	var stopping sync.WaitGroup
	for _, child := range children {
		stopping.Go(func() { _ = child.stop() })
	}
	stopping.Wait()
}
