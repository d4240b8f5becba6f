package dispatch

// Distance is the policy that serves as many orders as it can with the least total pickup distance.
type Distance struct{}

// Match implements [Policy].
func (Distance) Match(r *Round) []int {
	return r.Best(func(o Offer) float64 { return -o.Pickup })
}
