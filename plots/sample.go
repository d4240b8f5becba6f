package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
)

// Sample is a named set of values.
type Sample struct {
	Name   string
	Values []float64
	Failed int // attempts that gave no value; values that cannot be drawn are added to it
}

// tidy returns a copy whose values are drawable and sorted.
func (s Sample) tidy() Sample {
	values := slices.DeleteFunc(slices.Clone(s.Values), func(v float64) bool { return !drawable(v) })
	slices.Sort(values)
	return Sample{s.Name, values, max(s.Failed, 0) + len(s.Values) - len(values)}
}

func tidied(samples []Sample) []Sample {
	out := make([]Sample, len(samples))
	for i, s := range samples {
		out[i] = s.tidy()
	}
	return out
}

// sortedCopy refuses values that a plotter cannot draw.
func sortedCopy(values []float64) ([]float64, error) {
	if len(values) == 0 {
		return nil, errors.New("plots: there are no values")
	}
	if i := slices.IndexFunc(values, func(v float64) bool { return !drawable(v) }); i >= 0 {
		return nil, fmt.Errorf("plots: the value at index %d is %g: leave out any that is not finite, or is beyond ±%g", i, values[i], largest)
	}
	return slices.Sorted(slices.Values(values)), nil
}

// quantile interpolates between the order statistics of sorted values, of which
// there must be some. It is definition 7 of Hyndman and Fan, the default in R.
func quantile(sorted []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	return sorted[i] + part*(sorted[min(i+1, len(sorted)-1)]-sorted[i])
}

func interquartile(sorted []float64) float64 { return quantile(sorted, 0.75) - quantile(sorted, 0.25) }

// varies reports whether sorted values are not all the same.
func varies(sorted []float64) bool { return len(sorted) > 1 && sorted[0] < sorted[len(sorted)-1] }

// kde is a Gaussian kernel density estimate.
type kde struct {
	sorted    []float64
	bandwidth float64
}

// newKDE takes Silverman's bandwidth, 0.9·min(sd, IQR/1.34)·n^(−1/5), or least
// if that is larger. There must be at least two values.
func newKDE(sorted []float64, least float64) kde {
	spread := stat.StdDev(sorted, nil)
	if iqr := interquartile(sorted); iqr > 0 {
		spread = min(spread, iqr/1.34)
	}
	return kde{sorted, max(least, 0.9*spread*math.Pow(float64(len(sorted)), -0.2))}
}

// density ignores values over six bandwidths from x, where the kernel is below 1e-8.
func (k kde) density(x float64) float64 {
	sum := 0.0
	for _, v := range k.sorted[sort.SearchFloat64s(k.sorted, x-6*k.bandwidth):] {
		z := (v - x) / k.bandwidth
		if z > 6 {
			break
		}
		sum += math.Exp(-z * z / 2)
	}
	return sum / (float64(len(k.sorted)) * k.bandwidth * math.Sqrt(2*math.Pi))
}

// curve is a density at some points, in ascending order.
type curve struct {
	x, density []float64
	peak       float64
}

// trace evaluates the density from lo to hi, in at least some steps and four
// per bandwidth. It strides over gaps between the values, where the density is nil.
func (k kde) trace(lo, hi, leastSteps float64) curve {
	steps := math.Floor(min(max(4*(hi-lo)/k.bandwidth, leastSteps), 1e14))
	var c curve
	for i := 0.0; i <= steps; i++ {
		x := lo + (hi-lo)*i/steps
		d := k.density(x)
		c.x, c.density, c.peak = append(c.x, x), append(c.density, d), max(c.peak, d)
		if d == 0 && i < steps {
			resume := min(element(k.sorted, sort.SearchFloat64s(k.sorted, x))-6*k.bandwidth, hi)
			if math.IsNaN(resume) {
				resume = hi
			}
			i = max(i, math.Floor(steps*(resume-lo)/(hi-lo))-1)
		}
	}
	return c
}
