package dispatch

// MDP is the policy of Xu and others (2018). It serves as many orders as it can with the greatest
// total advantage R + γ^Δ·V(destination, t + Δ) − V(driver's cell, t), where V is the round's Values.
type MDP struct{}

// Match implements [Policy].
func (MDP) Match(r *Round) []int {
	v := r.Values
	now := v.row(r.Time)
	return r.Best(func(o Offer) float64 {
		order := &r.Orders[o.Order]
		discount, spread := v.discounts(o.Duration)
		later := v.At(order.Destination, r.Time+o.Duration)
		return (v.horizon.BaseReward+order.Fare)*spread + discount*later - now[r.Drivers[o.Driver].Cell]
	})
}
