package estimate

import "math"

// transitions are the steps from one state to the next that an estimator can use. The estimators that
// use the state need only their moments by arm and period of the day, so a jackknife can subtract a
// stretch of them where it would otherwise start again.
type transitions struct {
	series   *Series
	features features
	rows     []int
	// A day has so many periods, of equal length or nearly.
	periods int
	// ends marks the steps of the day after which nothing carries over. It is nil unless days start afresh.
	ends []bool
}

func (tr *transitions) period(t int) int {
	return tr.series.Step[t] * tr.periods / tr.series.StepsPerDay
}

// recorded reports whether a step has its arm, its outcome and the state before it.
func (tr *transitions) recorded(t int) bool {
	return tr.series.Arms[t] != 0 && !math.IsNaN(tr.series.Outcome()[t]) && tr.features.known(t)
}

// moments holds a cell for each period and arm.
type moments struct {
	width  int // of φ
	values []float64
}

func (m moments) cellSize() int { return (m.width + 1) * (2*m.width + 2) }

func (m moments) periods() int { return len(m.values) / m.cellSize() / 2 }

func (m moments) cell(period int, arm Arm) cell {
	size := m.cellSize()
	return cell{m.width, m.values[(2*period+arm.index())*size:][:size]}
}

// A cell is the sum over some transitions of (1, φ)·(1, φ, φ′, Y)ᵀ, by rows.
type cell struct {
	width  int
	values []float64
}

func (c cell) count() float64 { return c.values[0] }

// sum returns the sum of the j-th of (φ, φ′, Y), and mean its mean.
func (c cell) sum(j int) float64  { return c.values[1+j] }
func (c cell) mean(j int) float64 { return c.sum(j) / c.count() }

// addScatter adds Σ(φ − φ̄)·(φ, φ′, Y)ᵀ to a matrix of that shape.
func (c cell) addScatter(scatter []float64) {
	if c.count() == 0 {
		return
	}
	columns := 2*c.width + 1
	sums := c.values[1 : columns+1]
	for i := range c.width {
		mean, products := c.mean(i), c.values[(i+1)*(columns+1)+1:]
		for j, sum := range sums {
			scatter[i*columns+j] += products[j] - mean*sum
		}
	}
}

// add adds some of the transitions to the moments, or with a sign of −1 takes them away.
func (tr *transitions) add(m moments, rows []int, sign float64) {
	s, p := tr.series, m.width
	z := make([]float64, 2*p+2)
	z[0] = 1
	for _, t := range rows {
		tr.features.fill(z[1:], t)
		if tr.ends != nil && tr.ends[s.Step[t]] {
			clear(z[1+p:]) // The next state is never used, and may not be known.
		} else {
			tr.features.fill(z[1+p:], t+1)
		}
		z[2*p+1] = s.Outcome()[t]
		sums := m.cell(tr.period(t), s.Arms[t]).values
		for i, left := range z[:p+1] {
			row := sums[i*len(z):][:len(z)]
			for j, right := range z {
				row[j] += sign * left * right
			}
		}
	}
}

// total returns the moments of all the transitions.
func (tr *transitions) total() (moments, error) {
	m := moments{width: tr.features.width}
	// The jackknife keeps a second copy, and a model of the day takes as much as a third.
	if err := checkTable(2*tr.periods, 3*m.cellSize(), "use fewer columns of state or a lower degree"); err != nil {
		return moments{}, err
	}
	m.values = make([]float64, 2*tr.periods*m.cellSize())
	tr.add(m, tr.rows, 1)
	return m, nil
}

// jackknife returns an effect with the variance ((k − 1)/k)·Σ(est₋ᵢ − est)², where est₋ᵢ omits the i-th of
// the k stretches that hold a transition. Stretches must be numbered in order.
func (tr *transitions) jackknife(total moments, effect func(moments) float64, stretch func(t int) int, warnings []string) (Result, error) {
	whole := effect(total)
	if math.IsNaN(whole) || math.IsInf(whole, 0) {
		return Result{}, errTooLarge()
	}
	left := moments{total.width, make([]float64, len(total.values))}
	squares, k := 0.0, 0.0
	for from, to := 0, 0; from < len(tr.rows); from = to {
		current := stretch(tr.rows[from])
		for to < len(tr.rows) && stretch(tr.rows[to]) == current {
			to++
		}
		copy(left.values, total.values)
		tr.add(left, tr.rows[from:to], -1)
		change := effect(left) - whole
		squares, k = squares+change*change, k+1
	}
	return studentResult(whole, squares*(k-1)/k, k-1, warnings), nil
}

// negligiblePivot is the variance below which a standardised feature is taken to be constant, given the others.
const negligiblePivot = 1e-10

// eliminate solves A·X = B by Gauss-Jordan elimination. The system holds (A, B) by rows, and is left with X in
// the place of B. An unknown whose pivot is negligible, as is that of a constant or a repeated feature, is zero.
func eliminate(system []float64, unknowns int, negligible float64) {
	columns := len(system) / unknowns
	for i := range unknowns {
		row := system[i*columns : (i+1)*columns]
		pivot := row[i]
		if math.Abs(pivot) <= negligible {
			clear(row)
			continue
		}
		for j := i; j < columns; j++ {
			row[j] /= pivot
		}
		for k := range unknowns {
			if k == i {
				continue
			}
			other := system[k*columns : (k+1)*columns]
			factor := other[i]
			for j := i; j < columns; j++ {
				other[j] -= factor * row[j]
			}
		}
	}
}
