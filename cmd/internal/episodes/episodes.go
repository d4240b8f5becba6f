// Package episodes steps many episodes of one world in lockstep, for a learner in another process.
//
// The server first writes an outline as JSON. Each request is then a byte and little-endian arrays with an
// entry for each episode: 'r' and the int64 replications to start, or 's', the float64 arms (±1) and their
// float64 probabilities. The answer is a float64 observation for each episode. After the last step a JSON
// list of endings follows. Each of these is one write.
package episodes

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"

	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/stream"
)

const (
	maxEpisodes = 16_384
	maxSteps    = 20_000_000 // in all the episodes together, whose logs are held in memory
)

// Options say what to serve.
type Options struct {
	// Count is the number of episodes, and Workers that of goroutines, by default and at most one for each processor.
	Count, Workers int
	// Training takes the markets from streams that no study uses. What the world has learned stays the same.
	Training bool
	// Unscored leaves out the estimator, and the search for the true effect.
	Unscored bool
}

// An outline describes the episodes to the learner.
type outline struct {
	Days        int      `json:"days"`
	StepsPerDay int      `json:"steps_per_day"`
	Observation []string `json:"observation"`
	// Truth is left out if the episodes are not scored.
	Truth *experiment.Truth `json:"truth,omitempty"`
}

// A Server holds the episodes.
type Server struct {
	cell     experiment.Cell
	opts     Options
	observer observer
	truth    *experiment.Truth
	episodes []*experiment.Episode
	crew     *crew

	request, observations []byte
}

// New prepares episodes of a cell, which its first estimator will score.
func New(cell experiment.Cell, opts Options) (*Server, error) {
	layout := cell.Environment.Layout()
	steps := cell.Days * layout.StepsPerDay
	if most := min(maxEpisodes, maxSteps/steps); opts.Count < 1 || opts.Count > most {
		return nil, fmt.Errorf("%d environments of %d steps are out of range; give from 1 to %d, or fewer days", opts.Count, steps, most)
	}
	if opts.Workers < 1 || opts.Workers > runtime.GOMAXPROCS(0) {
		opts.Workers = runtime.GOMAXPROCS(0)
	}
	opts.Workers = min(opts.Workers, opts.Count)
	s := &Server{cell: cell, opts: opts, observer: observer{layout}, episodes: make([]*experiment.Episode, opts.Count)}
	s.request = make([]byte, 2*8*opts.Count)
	s.observations = make([]byte, 8*opts.Count*len(s.observer.names()))
	return s, nil
}

// Serve answers requests until they end.
func (s *Server) Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	s.crew = startCrew(s.opts.Workers, s.opts.Count)
	defer s.crew.stop()
	if err := s.open(ctx); err != nil {
		return err
	}
	first := outline{Days: s.cell.Days, StepsPerDay: s.observer.layout.StepsPerDay, Observation: s.observer.names(), Truth: s.truth}
	if err := json.NewEncoder(out).Encode(first); err != nil {
		return err
	}
	kind := make([]byte, 1)
	for {
		_, err := io.ReadFull(in, kind)
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
		case kind[0] == 'r':
			err = s.reset(in, out)
		case kind[0] == 's':
			err = s.step(in, out)
		default:
			err = fmt.Errorf("no request starts with %q", kind)
		}
		if err != nil {
			return err
		}
	}
}

func (s *Server) open(ctx context.Context) error {
	if !s.opts.Unscored {
		truth, err := s.cell.FindTruth(ctx)
		if err != nil {
			return err
		}
		s.truth = &truth
	}
	if s.opts.Training {
		s.cell.Seed = stream.Seed(s.cell.Seed, "training", 0)
	}
	return s.crew.share(func(first, end int) error {
		episodes, err := s.cell.NewEpisodes(end - first)
		copy(s.episodes[first:], episodes)
		return err
	})
}

func (s *Server) reset(in io.Reader, out io.Writer) error {
	if _, err := io.ReadFull(in, s.request[:8*s.opts.Count]); err != nil {
		return err
	}
	return s.advance(out, func(i int) error { return s.episodes[i].Reset(int(s.word(i))) })
}

func (s *Server) step(in io.Reader, out io.Writer) error {
	if _, err := io.ReadFull(in, s.request); err != nil {
		return err
	}
	err := s.advance(out, func(i int) error {
		arm, probability := math.Float64frombits(s.word(i)), math.Float64frombits(s.word(s.opts.Count+i))
		return s.episodes[i].Step(designs.Choice{Arm: estimate.Arm(arm), Probability: probability})
	})
	if err != nil || !s.episodes[0].Done() || s.truth == nil {
		return err
	}
	endings := make([]ending, len(s.episodes))
	_ = s.each(func(i int) error { // A fit that fails is an ending too.
		endings[i] = score(s.episodes[i], s.cell.Estimators[0].Estimator, s.truth.ATE)
		return nil
	})
	return json.NewEncoder(out).Encode(endings)
}

// word returns the i-th eight bytes of the request.
func (s *Server) word(i int) uint64 { return binary.LittleEndian.Uint64(s.request[8*i:]) }

// advance moves every episode on, and writes what each then shows.
func (s *Server) advance(out io.Writer, move func(i int) error) error {
	width := len(s.observations) / len(s.episodes)
	err := s.each(func(i int) error {
		if err := move(i); err != nil {
			return err
		}
		s.observer.write(s.observations[i*width:(i+1)*width], s.episodes[i].View())
		return nil
	})
	if err != nil {
		return err
	}
	_, err = out.Write(s.observations)
	return err
}

// each calls do for every episode, on that episode's worker.
func (s *Server) each(do func(i int) error) error {
	return s.crew.share(func(first, end int) error {
		for i := first; i < end; i++ {
			if err := do(i); err != nil {
				return err
			}
		}
		return nil
	})
}
