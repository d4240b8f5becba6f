package estimate

import "math"

// A Cluster says which steps a standard error allows to be correlated. The zero value is [ClusterAuto].
type Cluster string

// The ways to cluster.
const (
	// ClusterAuto takes days if they start afresh. Otherwise it takes stretches of whole blocks that
	// last about a day, or less if that is needed to make a dozen.
	ClusterAuto  Cluster = "auto"
	ClusterDay   Cluster = "day"
	ClusterBlock Cluster = "block" // from one switch or coin toss to the next
	// ClusterPair takes the first two days, the next two, and so on. It suits a design whose every second
	// day mirrors the one before, so that what the two share cancels.
	ClusterPair Cluster = "pair"
)

// fewClusters is the fewest that ClusterAuto is content with.
const fewClusters = 6

// assign returns the cluster of each row, in increasing order, and any doubts about the choice.
func (c Cluster) assign(s *Series) (clusters []int, warnings []string) {
	if c == ClusterBlock {
		return stretches(s, 1), nil
	}
	if c == ClusterPair {
		for _, day := range s.Day {
			clusters = append(clusters, (day-s.Day[0])/2)
		}
		return clusters, nil
	}
	days := s.Day[s.Len()-1] - s.Day[0] + 1
	if c == ClusterDay || s.FreshDays && days >= fewClusters {
		return s.Day, nil
	}
	length := s.StepsPerDay
	if length == 1 {
		length = int(math.Sqrt(float64(s.Len())))
	}
	clusters = stretches(s, min(length, s.Len()/12))
	if n := clusters[s.Len()-1] + 1; n >= fewClusters || n >= days {
		return clusters, nil
	}
	if !s.FreshDays {
		warnings = []string{"the schedule switches so seldom that the interval takes days to be independent, and a slow drift would pass for an effect; switch at least daily"}
	}
	return s.Day, warnings
}

// stretches starts a new cluster at the first switch or coin toss after so many steps. If it is aiming
// for days, then midnight serves too, unless a block has filled the day before.
func stretches(s *Series, length int) []int {
	clusters := make([]int, s.Len())
	aimsForDays := length > 1 && length == s.StepsPerDay
	clusterStart, blockStart := 0, 0
	for t := 1; t < s.Len(); t++ {
		if s.startsBlock(t) {
			blockStart = t
		}
		elapsed := t - clusterStart
		endsAtBlock := blockStart == t && elapsed >= length
		midnight := aimsForDays && s.Day[t] != s.Day[t-1]
		endsAtMidnight := midnight && t-blockStart < length && 2*elapsed > length

		clusters[t] = clusters[t-1]
		if endsAtBlock || endsAtMidnight {
			clusters[t]++
			clusterStart = t
		}
	}
	return clusters
}

// startsBlock reports whether the arm switched, or a fair coin was tossed, at a step after the first.
func (s *Series) startsBlock(t int) bool {
	if s.Arms[t] == 0 {
		return false
	}
	probabilities := s.Randomisation.Probabilities
	return s.Arms[t] != s.Arms[t-1] || probabilities != nil && probabilities[t] == 0.5
}
