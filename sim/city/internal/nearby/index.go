// Package nearby finds the nearest few of a changing set of points.
package nearby

import (
	"math/bits"

	"github.com/switchbench/switchbench/grid"
)

// side is the number of buckets along each edge, so that one word marks a row's occupied buckets.
const side = 64

const none = -1

// An Index holds items, which are small non-negative integers, at points within a rectangle.
//
// It is a square of buckets, each a linked list. Adding and removing take constant time, a search
// visits occupied buckets only, and nothing allocates once the greatest item has been seen.
type Index struct {
	corner   grid.Point
	perKm    float64 // buckets per kilometre; inside the index, the unit of length is a bucket
	occupied [side]uint64
	heads    [side * side]int32 // valid for occupied buckets
	nodes    []node
	size     int
}

type node struct {
	x, y           float32
	previous, next int32
}

func (n *node) bucket() (row, column uint) { return uint(n.y) % side, uint(n.x) % side }

// New returns an empty index of the rectangle between two corners.
func New(southWest, northEast grid.Point) *Index {
	return &Index{corner: southWest, perKm: side / max(northEast.X-southWest.X, northEast.Y-southWest.Y)}
}

// Len returns the number of items.
func (x *Index) Len() int { return x.size }

// Clear removes every item.
func (x *Index) Clear() { x.occupied, x.size = [side]uint64{}, 0 }

// locate converts a point to the index's units.
func (x *Index) locate(p grid.Point) node {
	return node{x: clamp((p.X - x.corner.X) * x.perKm), y: clamp((p.Y - x.corner.Y) * x.perKm)}
}

func clamp(coordinate float64) float32 {
	const edge = side - 1e-4
	switch {
	case coordinate < 0:
		return 0
	case coordinate > edge:
		return edge
	}
	return float32(coordinate)
}

// Add inserts an item that is absent.
func (x *Index) Add(item int32, at grid.Point) {
	for int(item) >= len(x.nodes) {
		x.nodes = append(x.nodes, node{})
	}
	n := x.locate(at)
	n.previous, n.next = none, none
	row, column := n.bucket()
	if x.occupied[row]>>column&1 != 0 {
		n.next = x.heads[row*side+column]
		x.nodes[n.next].previous = item
	}
	x.nodes[item], x.heads[row*side+column] = n, item
	x.occupied[row] |= 1 << column
	x.size++
}

// Remove deletes an item that is present.
func (x *Index) Remove(item int32) {
	n := &x.nodes[item]
	if n.next != none {
		x.nodes[n.next].previous = n.previous
	}
	switch row, column := n.bucket(); {
	case n.previous != none:
		x.nodes[n.previous].next = n.next
	case n.next != none:
		x.heads[row*side+column] = n.next
	default:
		x.occupied[row] &^= 1 << column
	}
	x.size--
}

// A Hit is an item that a search found.
type Hit struct {
	Item    int32
	squared float32
}

// Nearest fills hits with as many as fit of the items less than radius from a point, nearest first,
// and returns the part that it filled. It passes over the items that are not eligible. The length of
// hits must be positive.
func (x *Index) Nearest(hits []Hit, from grid.Point, radius float64, eligible func(item int32) bool) []Hit {
	at, reach := x.locate(from), float32(radius*x.perKm)
	s := search{index: x, x: at.x, y: at.y, bound: reach * reach, hits: hits, eligible: eligible}
	row, _ := at.bucket()
	s.row(row, 0)
	north, south := float32(row+1)-at.y, at.y-float32(row)
	for i := uint(1); i < side && (north*north < s.bound || south*south < s.bound); i++ {
		if row+i < side && x.occupied[row+i] != 0 {
			s.row(row+i, north*north)
		}
		if i <= row && x.occupied[row-i] != 0 {
			s.row(row-i, south*south)
		}
		north++
		south++
	}
	return hits[:s.found]
}

type search struct {
	index    *Index
	x, y     float32
	bound    float32 // the squared distance that an item must beat
	hits     []Hit
	found    int
	eligible func(int32) bool
}

// row visits the buckets of a row whose squared distance is gap, outward from the search's column.
func (s *search) row(row uint, gap float32) {
	column, occupied := uint(s.x)%side, s.index.occupied[row]
	west := occupied & (1<<column - 1)
	for east := occupied &^ west; east != 0; east &= east - 1 {
		c := uint(bits.TrailingZeros64(east))
		if dx := float32(c) - s.x; c > column && dx*dx+gap >= s.bound {
			break
		}
		s.bucket(row*side + c)
	}
	for west != 0 {
		c := uint(bits.Len64(west) - 1)
		if dx := s.x - float32(c+1); dx*dx+gap >= s.bound {
			break
		}
		s.bucket(row*side + c)
		west &^= 1 << c
	}
}

func (s *search) bucket(b uint) {
	for item := s.index.heads[b]; item != none; {
		n := &s.index.nodes[item]
		dx, dy := n.x-s.x, n.y-s.y
		if squared := dx*dx + dy*dy; squared < s.bound && (s.eligible == nil || s.eligible(item)) {
			s.keep(Hit{item, squared})
		}
		item = n.next
	}
}

// keep inserts a hit in order, at the expense of the farthest if there is no room.
func (s *search) keep(hit Hit) {
	s.found = min(s.found+1, len(s.hits))
	hits := s.hits[:s.found]
	i := len(hits) - 1
	for ; i > 0 && hits[i-1].squared > hit.squared; i-- {
		hits[i] = hits[i-1]
	}
	hits[i] = hit
	if len(hits) == len(s.hits) {
		s.bound = hits[len(hits)-1].squared
	}
}
