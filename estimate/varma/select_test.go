package varma

import "testing"

// With five short series, the larger models' likelihoods rise without a peak, and by far more than AIC charges.
func TestSelectPassesOverFitsWithNoPeak(t *testing.T) {
	rng := seeded(1)
	data := simulate(t, randomModel(rng, 5, 1, 0, 0), 150, coin, rng)
	larger := mustFit(t, data, 2, 2, Conditional)
	fit, err := Select(data, Orders{1, 2}, Orders{0, 2}, Conditional, AIC)
	if err != nil {
		t.Fatal(err)
	}
	if larger.Converged || larger.AIC > fit.AIC {
		t.Fatalf("orders (2,2) are no temptation: their AIC is %.0f against %.0f, and %s", larger.AIC, fit.AIC, larger.Stop)
	}
	if fit.P != 1 || fit.Q != 0 || !fit.Converged {
		t.Errorf("the search chose (%d,%d), where %s; want (1,0)", fit.P, fit.Q, fit.Stop)
	}
}
