package estimate

import "slices"

// A block is the rows from one to before another, all under one arm or all under none that is known.
type block struct {
	from, to int
	arm      Arm
}

func (b block) len() int { return b.to - b.from }

// cutSchedule starts a block at every switch, and at the other steps that pass a test. Steps whose arm
// is unknown go with the block before them.
func cutSchedule(s *Series, starts func(t int) bool) []block {
	most := 1 // Growing a list of millions would take several times its memory.
	for t := 1; t < s.Len(); t++ {
		if s.Arms[t] != s.Arms[t-1] || starts(t) {
			most++
		}
	}
	blocks := make([]block, 0, most)
	for t, arm := range s.Arms {
		last := len(blocks) - 1
		if last < 0 || arm != 0 && (arm != blocks[last].arm || starts(t)) {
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

// tossedAlone reports whether chance chose a step's arm, and not the last one's. A design that draws the time
// of its next switch leaves every step to chance until then, and those steps do not start blocks.
func (s *Series) tossedAlone(t int) bool { return s.tossed(t) && (t == 0 || !s.tossed(t-1)) }

// commonLength returns the length of which all the blocks are multiples, if they are regular, and otherwise
// the length that fills the most steps. The log's ends may have cut the first and last blocks short, so
// those count only if there are no others.
func commonLength(blocks []block) (length int, regular bool) {
	if len(blocks) > 2 {
		blocks = blocks[1 : len(blocks)-1]
	}
	filled, divisor := map[int]int{}, 0
	for _, b := range blocks {
		n := b.len()
		filled[n] += n
		if filled[n] > filled[length] {
			length = n
		}
		divisor = gcd(divisor, n)
	}
	if divisor == length || divisor > 1 && filled[divisor] > 0 {
		return divisor, true
	}
	return length, false
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// wholeBlocks cuts blocks into pieces of one length, and drops what is left over.
func wholeBlocks(blocks []block, length int) []block {
	if !slices.ContainsFunc(blocks, func(b block) bool { return b.len() != length }) {
		return blocks
	}
	pieces := make([]block, 0, blocks[len(blocks)-1].to/length)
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
