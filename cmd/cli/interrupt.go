package cli

import (
	"context"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// After Ctrl-C or SIGTERM the context ends and external programs are ended, which takes at most a
// second. The process then exits, whether or not the command has noticed. That is safe at any moment,
// since files are replaced whole and the journal discards a torn record.
const (
	// timeToReturn is how long a command then has to return by itself.
	timeToReturn = 250 * time.Millisecond
	// timeToExit bounds it all, in case the message cannot be written.
	timeToExit = 1800 * time.Millisecond
)

// executeUntilSignal is [app.execute] for a process that will exit with the status returned. The end
// of parent counts as a signal.
func (a *app) executeUntilSignal(parent context.Context, args []string) int {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // It is ignored under nohup.
		signals = append(signals, syscall.SIGHUP)
	}
	// The signals stay caught, so that a second one does not cut short the ending of the programs.
	ctx, _ := signal.NotifyContext(parent, signals...)
	ended := make(chan int, 1)
	go func() { ended <- a.execute(ctx, args) }()
	select {
	case status := <-ended:
		return status
	case <-ctx.Done():
	}
	time.AfterFunc(timeToExit, func() { os.Exit(exitFailure) })
	a.interrupt.endPrograms()
	select {
	case status := <-ended:
		return status
	case <-time.After(timeToReturn):
		return a.fail(a.interrupt.explain(), exitFailure)
	}
}

// An interruptPlan is what to end and what to say if the command is interrupted. It is safe for
// concurrent use.
type interruptPlan struct {
	mu      sync.Mutex
	configs []programOwner
	advice  string
	begun   bool
}

// A programOwner is a config, whose Close ends its external programs.
type programOwner interface{ Close() }

// watch has a config's external programs ended by an interrupt.
func (p *interruptPlan) watch(config programOwner) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.configs = append(p.configs, config)
	if p.begun {
		config.Close()
	}
}

// advise says what an interrupt leaves behind from now on, and how to carry on.
func (p *interruptPlan) advise(advice string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.advice = advice
}

// endPrograms returns once the external programs have ended.
func (p *interruptPlan) endPrograms() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.begun = true
	for _, config := range p.configs {
		config.Close()
	}
}

func (p *interruptPlan) explain() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.advice == "" {
		return "interrupted, so the output is incomplete; run the command again"
	}
	return "interrupted; " + p.advice
}
