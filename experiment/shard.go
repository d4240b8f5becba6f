package experiment

import "fmt"

// A Shard is one of Count shares of a study, counted from 0. The zero value is the whole study.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// Whole reports whether the shard is all of the study.
func (s Shard) Whole() bool { return s.Count <= 1 }

// String returns the shard as I/N.
func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, max(s.Count, 1)) }

func (s Shard) valid() bool { return s.Index >= 0 && s.Index < max(s.Count, 1) }

// owns reports whether a replication falls to the shard. A cell's true effect goes with replication 0.
func (s Shard) owns(cell, replication int) bool {
	return s.Whole() || (cell+replication)%s.Count == s.Index
}
