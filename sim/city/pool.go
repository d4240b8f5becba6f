package city

// A pool keeps values in numbered slots and reuses those that are released, so that memory follows
// the size of the market and not the length of the run.
type pool[T any] struct {
	slots []T
	free  []int32
	taken int // since the last clear
}

// take returns an unused slot, whose value is as its last user left it. The pointer is valid until the next take.
func (p *pool[T]) take() (int32, *T) {
	p.taken++
	slot := int32(len(p.slots))
	if last := len(p.free) - 1; last >= 0 {
		slot, p.free = p.free[last], p.free[:last]
	} else {
		var zero T
		p.slots = append(p.slots, zero)
	}
	return slot, &p.slots[slot]
}

func (p *pool[T]) release(slot int32) { p.free = append(p.free, slot) }

// clear releases every slot, so that they are taken in the same order as from a new pool.
func (p *pool[T]) clear() {
	p.free, p.taken = p.free[:0], 0
	for slot := len(p.slots) - 1; slot >= 0; slot-- {
		p.release(int32(slot))
	}
}

// A ticket names the order or driver in a slot. It is void once that slot's epoch has moved on.
type ticket struct {
	slot  int32
	epoch uint32
}
