// Package external runs a design or an estimator that is a program in any language. The program
// reads one JSON object from each line of its input, and answers each with one line.
package external

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// protocol is the version of the messages.
const protocol = 1

// A Program is a command, whose copies run in a pool.
type Program struct {
	pool    *Pool
	command []string
	dir     string
	timeout time.Duration

	// A program that has hung a few times and never finished a job is not waited for again. The
	// pool's lock guards these.
	hangs    int
	lastHang error
	worked   bool
}

const maxHangs = 3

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
	p.pool.mu.Lock()
	defer p.pool.mu.Unlock()
	delete(p.pool.running, child)
	if errors.Is(err, errHung) {
		p.hangs, p.lastHang = p.hangs+1, err
	}
	return err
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
