package episodes_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/switchbench/switchbench/cmd/internal/episodes"
	"github.com/switchbench/switchbench/configs"
)

// requests plays the same episode's requests for as long as a benchmark lasts.
type requests struct {
	bytes.Reader
	b       *testing.B
	episode []byte
}

func (r *requests) Read(p []byte) (int, error) {
	if r.Len() == 0 && r.b.Loop() {
		r.Reset(r.episode)
	}
	return r.Reader.Read(p)
}

// BenchmarkGrid is the binary's share of a step of 256 markets. python/examples/step_rate.py measures the whole.
func BenchmarkGrid(b *testing.B) {
	const count, steps = 256, 50 * 20
	config, err := configs.Builtin().Load("grid", "oracle.days=80")
	if err != nil {
		b.Fatal(err)
	}
	cell, err := config.World("mean-difference")
	if err != nil {
		b.Fatal(err)
	}
	episode, rng := []byte{'r'}, rand.New(rand.NewPCG(1, 2))
	for i := range count {
		episode = binary.LittleEndian.AppendUint64(episode, uint64(i))
	}
	for range steps {
		var choices [2][count]float64
		for i := range count {
			choices[0][i], choices[1][i] = float64(1-2*rng.IntN(2)), 0.5
		}
		episode, _ = binary.Append(append(episode, 's'), binary.LittleEndian, &choices)
	}
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			server, err := episodes.New(*cell, episodes.Options{Count: count, Workers: workers})
			if err == nil {
				err = server.Serve(b.Context(), &requests{b: b, episode: episode}, io.Discard)
			}
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(b.N*count*steps)/b.Elapsed().Seconds(), "steps/s")
		})
	}
}
