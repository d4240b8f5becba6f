// Package external runs a design or an estimator that is a program in any language. The program
// reads one JSON object from each line of its input, and answers each with one line.
package external

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// protocol is the version of the messages.
const protocol = 1

// A Program is a pool of copies of one command. A copy is started only when all the others are
// busy, so there is at most one for each worker.
type Program struct {
	command []string
	dir     string
	timeout time.Duration

	mu      sync.Mutex
	idle    []*process
	running map[*process]bool
	closed  bool
	// A program that has hung a few times and never finished a job is not waited for again.
	hangs    int
	lastHang error
	worked   bool
}

const maxHangs = 3

// NewProgram returns a pool that runs a command in a folder, with no shell. It starts nothing yet.
func NewProgram(command []string, dir string, timeout time.Duration) *Program {
	return &Program{command: command, dir: dir, timeout: timeout, running: map[*process]bool{}}
}

// Find reports whether the command exists, without starting it.
func (p *Program) Find() error {
	path := p.command[0]
	if !filepath.IsAbs(path) && filepath.Base(path) != path {
		path = filepath.Join(p.dir, path)
	}
	if _, err := exec.LookPath(path); err != nil {
		return fmt.Errorf(`command: %w; install it, or correct the list, which runs with no shell: ["python3", "design.py"]`, err)
	}
	return nil
}

func (p *Program) blame(err error) error {
	return fmt.Errorf("the command %q %w", strings.Join(p.command, " "), err)
}

func (p *Program) acquire() (*process, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch n := len(p.idle); {
	case p.closed:
		return nil, p.blame(errors.New("has been stopped"))
	case !p.worked && p.hangs >= maxHangs:
		return nil, p.lastHang
	case n > 0:
		child := p.idle[n-1]
		p.idle = p.idle[:n-1]
		return child, nil
	}
	child, err := startProcess(p.command, p.dir)
	if err != nil {
		return nil, p.blame(err)
	}
	p.running[child] = true
	return child, nil
}

// release returns a child that has finished its job.
func (p *Program) release(child *process) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle, p.worked = append(p.idle, child), true
}

// call is [process.call] for a child of the pool, which forgets one that fails.
func call[Request any](p *Program, child *process, request Request, r reply) error {
	line, err := json.Marshal(request)
	if err == nil {
		err = child.call(line, r, p.timeout)
	}
	if err == nil {
		return nil
	}
	_ = child.stop() // The fault is known already.
	err = p.blame(err)
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.running, child)
	if errors.Is(err, errHung) {
		p.hangs, p.lastHang = p.hangs+1, err
	}
	return err
}

// Close ends every copy, and kills any that does not leave when its input ends.
func (p *Program) Close() {
	p.mu.Lock()
	p.closed = true
	children := slices.Collect(maps.Keys(p.running))
	p.mu.Unlock()
	var stopping sync.WaitGroup
	for _, child := range children {
		stopping.Go(func() { _ = child.stop() }) // How it ends no longer matters.
	}
	stopping.Wait()
}

// numbers is a list in which a missing value is written as null.
type numbers []float64

func (ns numbers) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	for i, n := range ns {
		if i > 0 {
			text = append(text, ',')
		}
		if math.IsNaN(n) || math.IsInf(n, 0) {
			text = append(text, "null"...)
		} else {
			text = strconv.AppendFloat(text, n, 'g', -1, 64)
		}
	}
	return append(text, ']'), nil
}
