// Package event is the discrete-event kernel that the market simulators share.
package event

// Priorities is the number of priorities. Events at one time run from priority 0 upward.
const Priorities = 8

// A Queue releases events in order of time, then priority, then scheduling. Its zero value is empty.
//
// It is a calendar queue: a ring with a list for each time and priority, which grows to span the
// pending events. Scheduling and releasing take constant time and, once warm, do not allocate.
type Queue[E any] struct {
	ring        []list    // its length is a power of two
	nodes       []node[E] // node 0 stands for "none"
	free        int32     // the first of a list of unused nodes
	first, last int       // bounds on the keys of the pending events
	pending     int
}

type list struct{ head, tail int32 }

type node[E any] struct {
	event E
	next  int32
}

// Schedule adds an event at a time that is not negative.
func (q *Queue[E]) Schedule(time, priority int, e E) {
	key := time*Priorities + priority
	if q.pending == 0 {
		q.first, q.last = key, key
	}
	first, last := min(q.first, key), max(q.last, key)
	if last-first >= len(q.ring) {
		q.grow(last - first + 1)
	}
	q.first, q.last = first, last
	q.pending++

	i := q.free
	if i == 0 {
		i = int32(len(q.nodes))
		q.nodes = append(q.nodes, node[E]{})
	}
	q.free = q.nodes[i].next
	q.nodes[i] = node[E]{event: e}
	l := &q.ring[key&(len(q.ring)-1)]
	if l.head == 0 {
		l.head = i
	} else {
		q.nodes[l.tail].next = i
	}
	l.tail = i
}

// Next removes and returns the first event. It reports false if there is none.
func (q *Queue[E]) Next() (time int, e E, ok bool) {
	if q.pending == 0 {
		return 0, e, false
	}
	mask := len(q.ring) - 1
	for q.ring[q.first&mask].head == 0 {
		q.first++
	}
	l := &q.ring[q.first&mask]
	i := l.head
	n := &q.nodes[i]
	l.head, n.next, q.free = n.next, q.free, i
	q.pending--
	return q.first / Priorities, n.event, true
}

// Clear drops the pending events and keeps the memory.
func (q *Queue[E]) Clear() {
	clear(q.ring)
	q.nodes = q.nodes[:min(1, len(q.nodes))]
	q.free, q.pending = 0, 0
}

// grow moves the lists to a ring of at least span slots.
func (q *Queue[E]) grow(span int) {
	size := 64
	for size < span {
		size *= 2
	}
	ring := make([]list, size)
	if q.ring == nil {
		q.nodes = make([]node[E], 1)
	} else {
		for key := q.first; key <= q.last; key++ {
			ring[key&(size-1)] = q.ring[key&(len(q.ring)-1)]
		}
	}
	q.ring = ring
}
