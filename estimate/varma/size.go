package varma

import "fmt"

// The limits of a fit.
const (
	maxOrder      = 100
	maxDynamic    = 1000 // entries of the AR and MA matrices
	maxParameters = 5000
	maxBytes      = 700e6 // so that two workers and their logs fit in 4 GB
)

// scripted stands for [EstimateScript], whose memory is that of [Exact] or less.
const scripted Method = "script"

// A shape is all that decides how much memory a fit takes.
type shape struct {
	rows, d int
	k       int  // the inputs, the constant among them
	gaps    bool // whether any value or treatment is unknown
}

// check refuses orders that are too large to fit, before any memory is taken.
func (s shape) check(p, q int, method Method) error {
	d := s.d
	if max(p, q) > maxOrder || d*max(p, q, 1) > maxState || d*d*(p+q) > maxDynamic {
		return fmt.Errorf("orders (%d,%d) of %d series are too large: each order may be at most %d, and the AR and MA "+
			"matrices may have %d entries in all", p, q, d, maxOrder, maxDynamic)
	}
	if n := s.parameters(p, q); n > maxParameters {
		return fmt.Errorf("the model has %d parameters, but may have at most %d: use fewer series or a simpler season", n, maxParameters)
	}
	need := s.bytes(p, q, method)
	if need <= maxBytes {
		return nil
	}
	return fmt.Errorf("orders (%d,%d) would take %.0f MB on %d rows of %d series, and the limit is %.0f MB: %s",
		p, q, need/1e6, s.rows, d, maxBytes/1e6, s.remedy(p, q, method))
}

// remedy names a change that would bring a fit within maxBytes.
func (s shape) remedy(p, q int, method Method) string {
	const otherwise = "use fewer rows or series, or sum the steps into longer ones"
	plain := s
	plain.k = 1
	switch {
	case plain.bytes(p, q, method) <= maxBytes:
		return "use a simpler season, " + otherwise
	case method != scripted && s.bytes(p, q, Conditional) <= maxBytes:
		return "use the conditional method, " + otherwise
	}
	for most := max(p, q) - 1; most > 0; most-- {
		if s.bytes(min(p, most), min(q, most), method) <= maxBytes {
			return fmt.Sprintf("lower the orders to %d or less, %s", most, otherwise)
		}
	}
	return otherwise
}

func (s shape) parameters(p, q int) int { return layout{d: s.d, p: p, q: q, k: s.k}.free() }

// bytes returns the most memory that a fit holds at once. It counts blocks, which have a number for
// each row and series; a few numbers for each row; and matrices with a row and a column for each parameter.
func (s shape) bytes(p, q int, method Method) float64 {
	const (
		fixedBlocks = 7 // the data, the treatment, the errors and their adjoint, a long autoregression's errors, and two copies
		perRow      = 5
		matrices    = 4 // the search's inverse Hessian, the information, and its factors old and new
	)
	blocks := fixedBlocks + p + 1
	if s.gaps { // the start then needs a copy of each lag of its regressions
		blocks += max(p+q, longOrder)
	}
	if method == YuleWalker {
		blocks += q
	}
	if method != Conditional {
		blocks += s.filterBlocks(p, q)
	}
	n := float64(s.parameters(p, q))
	return 8 * (float64(s.rows)*float64(blocks*s.d+perRow) + matrices*n*n)
}

// filterBlocks counts the blocks of the exact likelihood: the drive, the errors and their gradients, and
// the filter's gains, which it keeps for every row until they settle.
func (s shape) filterBlocks(p, q int) int { return 7 + s.d*max(p, q+1) + 1 }

// checkFilter refuses to evaluate the exact likelihood of a model that is too large.
func (s shape) checkFilter(p, q int) error {
	if most := maxBytes / (8 * s.d * s.filterBlocks(p, q)); s.rows > most {
		return fmt.Errorf("the exact likelihood of orders (%d,%d) takes at most %d rows of %d series, not %d: "+
			"use fewer rows or series", p, q, most, s.d, s.rows)
	}
	return nil
}
