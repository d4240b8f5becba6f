// Package stream derives independent random streams from a seed and a purpose, so that no stream
// depends on the order in which work is done.
package stream

import "math/rand/v2"

// Seed returns the seed of the index-th stream that serves a purpose. Stored results depend on it.
func Seed(seed uint64, purpose string, index int) uint64 {
	h := mix(seed)
	for i := range len(purpose) {
		h = mix(h ^ uint64(purpose[i]))
	}
	return mix(h ^ uint64(index))
}

// Reseed restarts a generator on the stream that a seed names.
func Reseed(source *rand.PCG, seed uint64) { source.Seed(seed, mix(seed)) }

// New returns a generator on the stream that a seed names.
func New(seed uint64) *rand.Rand {
	source := new(rand.PCG)
	Reseed(source, seed)
	return rand.New(source)
}

// mix is one step of SplitMix64.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
