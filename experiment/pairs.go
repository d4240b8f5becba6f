package experiment

// A Pair compares two designs under one estimator, over the replications in which both gave an estimate.
// They met the same orders, so the difference is surer than their separate errors suggest.
type Pair struct {
	Params    Params `json:"params"`
	Estimator string `json:"estimator"`
	Design    string `json:"design"`
	Other     string `json:"other"`
	N         int    `json:"n"`
	// Difference is the MSE of Design less that of Other, and SE its standard error.
	Difference Number `json:"mse_difference"`
	SE         Number `json:"se"`
}

// Pairs compares each design with each later one, under every estimator.
func (c *CellResults) Pairs() (pairs []Pair) {
	differences := make([]float64, c.Replications)
	for e, estimator := range c.Estimators {
		squared := c.squaredErrorsByDesign(e)
		for d, design := range c.Designs {
			for other := d + 1; other < len(c.Designs); other++ {
				for i := range differences {
					differences[i] = squared[d][i] - squared[other][i]
				}
				difference, se := meanAndError(differences)
				pairs = append(pairs, Pair{
					Params: c.Params, Estimator: estimator.Name, Design: design.Name, Other: c.Designs[other].Name,
					N: len(present(differences)), Difference: Number(difference), SE: Number(se),
				})
			}
		}
	}
	return pairs
}
