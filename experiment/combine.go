package experiment

// Combine sets the results of several studies of the same markets side by side, as if one cell had held
// all the named designs and estimators. A pair that no part has is left untried. The parts must have the
// same seed, environment, days and replications, and the true effect is the first one's.
func Combine(designs, estimators []string, parts ...*CellResults) *CellResults {
	outline := parts[0].Outline
	outline.Designs, outline.Estimators, outline.Pilot = labelled(designs), labelled(estimators), nil
	whole := &newResults(manifest{Cells: []Outline{outline}}, nil).Cells[0]
	whole.Truth = parts[0].Truth
	for _, part := range parts {
		for d, design := range part.Designs {
			for e, estimator := range part.Estimators {
				toD, toE := find(whole.Designs, design.Name), find(whole.Estimators, estimator.Name)
				if toD < 0 || toE < 0 {
					continue
				}
				whole.Schedules[toD] = part.Schedules[d]
				for replication := range min(whole.Replications, part.Replications) {
					*whole.Estimate(toD, toE, replication) = *part.Estimate(d, e, replication)
				}
			}
		}
	}
	return whole
}

func labelled(names []string) []Label {
	labels := make([]Label, len(names))
	for i, name := range names {
		labels[i].Name = name
	}
	return labels
}
