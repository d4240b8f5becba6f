package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// studentResult returns an estimate with the interval and p-value of Student's t, which with infinite
// freedom is the normal law.
func studentResult(ate, variance, freedom float64, warnings []string) Result {
	if !(freedom > 0.5) || !(variance >= 0) || math.IsInf(variance, 0) {
		return Result{ATE: ate, Warnings: append(warnings, "there are too few days or blocks for an interval; run for longer, or switch more often")}
	}
	var t interface {
		Quantile(p float64) float64
		Survival(x float64) float64
	} = distuv.StudentsT{Sigma: 1, Nu: freedom}
	if math.IsInf(freedom, 1) {
		t = distuv.UnitNormal
	}
	se := math.Sqrt(variance)
	half := t.Quantile(0.975) * se
	r := Result{ATE: ate, SE: se, Low: ate - half, High: ate + half, Warnings: warnings}
	if se > 0 {
		r.PValue = max(2*t.Survival(math.Abs(ate)/se), math.SmallestNonzeroFloat64)
	} else {
		r.Warnings = append(r.Warnings, "the outcome has no noise, so the interval has no width; check that the right column is the outcome")
	}
	return r
}

// result returns the effect with a cluster-robust interval.
func (s *solution) result(series *Series, by Cluster) Result {
	clusters, warnings := by.assign(series)
	v := s.variance(clusters)
	return studentResult(s.effect, v.value, v.freedom, warnings)
}

// A robustVariance is zero if the clusters are too few to give one.
type robustVariance struct {
	value, freedom float64
	correction     float64 // the mean of the f_g
}

// variance returns that of the effect, Σ w_t y_t, as Σ_g f_g (w_gᵀe_g)² over clusters g. Fitting shrinks
// the errors e, so f_g = w_gᵀw_g / w_gᵀ(I − H)w_g restores each term's mean under independent errors. The
// degrees of freedom are Satterthwaite's. Where the regressors are constant within clusters, this is
// the CR2 correction of Bell and McCaffrey (2002).
func (s *solution) variance(clusters []int) (v robustVariance) {
	squares := floats.Dot(s.treatment, s.treatment)
	loadings := mat.NewVecDense(s.basis.size()+2, nil)
	cross := mat.NewSymDense(loadings.Len(), nil)
	groups := make([]float64, len(s.size))
	diagonal := 0.0
	for from, to := 0, 0; from < len(s.rows); from = to {
		for to < len(s.rows) && clusters[s.rows[to]] == clusters[s.rows[from]] {
			to++
		}
		w := s.treatment[from:to]
		total := floats.Dot(w, w)
		if total < 1e-12*squares {
			continue
		}
		fitted := s.load(from, to, squares, loadings.RawVector().Data, groups)
		if fitted > total*(1-1e-9) { // The cluster alone settles a coefficient.
			return robustVariance{}
		}
		f := total / (total - fitted)
		score, own := floats.Dot(w, s.errors[from:to])/squares, f*mat.Dot(loadings, loadings)
		v.value, v.correction = v.value+f*score*score, v.correction+f*total/squares
		diagonal += total*total - own*own
		cross.SymRankOne(cross, f, loadings)
	}
	offDiagonal := mat.Norm(cross, 2)
	v.freedom = squares * squares / (diagonal + offDiagonal*offDiagonal)
	return v
}

// load projects the treatment in one cluster's rows, w_g, on the regressors, and returns w_gᵀH w_g.
// It fills loadings with the coordinates along the other columns, the treatment and the constant.
// The scratch slice groups is zero before and after.
func (s *solution) load(from, to int, squares float64, loadings, groups []float64) (fitted float64) {
	w, k := s.treatment[from:to], s.basis.size()
	s.basis.coordinates(loadings[:k], w, from)
	loadings[k] = floats.Dot(w, w) / math.Sqrt(squares)
	loadings[k+1] = floats.Sum(w) / math.Sqrt(float64(len(s.rows)))
	for i, g := range s.group[from:to] {
		groups[g] += w[i]
	}
	for _, g := range s.group[from:to] {
		fitted += groups[g] * groups[g] / s.size[g]
		groups[g] = 0
	}
	return fitted + floats.Dot(loadings[:k+1], loadings[:k+1])
}
