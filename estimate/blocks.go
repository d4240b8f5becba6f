package estimate

// A block is the rows from one to before another, all under one arm or all under none that is known.
type block struct {
	from, to int
	arm      Arm
}

func (b block) len() int { return b.to - b.from }

// scheduledBlocks cuts a schedule at every switch, and wherever the design had a choice. Steps whose
// arm is unknown go with the block before them.
func scheduledBlocks(s *Series) (blocks []block) {
	for t, arm := range s.Arms {
		last := len(blocks) - 1
		if last < 0 || arm != 0 && (arm != blocks[last].arm || s.tossed(t)) {
			blocks = append(blocks, block{from: t, arm: arm})
		}
		blocks[len(blocks)-1].to = t + 1
	}
	return blocks
}

// tossed reports whether the log says that chance chose a step's arm.
func (s *Series) tossed(t int) bool {
	probabilities := s.Randomisation.Probabilities
	return probabilities != nil && s.Arms[t] != 0 && probabilities[t] > 0 && probabilities[t] < 1
}

// commonLength returns the most frequent length of the blocks, and whether the others are multiples of
// it. The log's ends may have cut the first and last short, so they count only if there are no others.
func commonLength(blocks []block) (length int, regular bool) {
	if len(blocks) > 2 {
		blocks = blocks[1 : len(blocks)-1]
	}
	counts := map[int]int{}
	for _, b := range blocks {
		n := b.len()
		counts[n]++
		if counts[n] > counts[length] || counts[n] == counts[length] && n < length {
			length = n
		}
	}
	for n := range counts {
		if n%length != 0 {
			return length, false
		}
	}
	return length, true
}

// wholeBlocks cuts blocks into pieces of one length, and drops what is left over.
func wholeBlocks(blocks []block, length int) (pieces []block) {
	for i, b := range blocks {
		if i == 0 && len(blocks) > 1 {
			b.from += b.len() % length // The log may start in the middle of a block.
		}
		for from := b.from; from+length <= b.to; from += length {
			pieces = append(pieces, block{from, from + length, b.arm})
		}
	}
	return pieces
}
