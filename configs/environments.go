package configs

import (
	"github.com/switchbench/switchbench/dispatch"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim"
	"github.com/switchbench/switchbench/sim/carryover"
	"github.com/switchbench/switchbench/sim/city"
	"github.com/switchbench/switchbench/sim/linearmdp"
	"github.com/switchbench/switchbench/sim/queue"
	"github.com/switchbench/switchbench/sim/rental"
	"github.com/switchbench/switchbench/sim/walk"
)

func (c *Catalog) addPolicies() {
	c.AddPolicy("distance", dispatch.Distance{})
	c.AddPolicy("mdp", dispatch.MDP{})
}

// addEnvironments adds the built-in kinds of environment. Those with keys that name files or policies
// are loaded before they are built.
func (c *Catalog) addEnvironments() {
	arms := policySettings{Control: "distance", Treatment: "mdp"}
	c.environments.add("grid", gridSettings{Grid: sim.DefaultGrid(), policySettings: arms})
	c.environments.add("city", citySettings{Settings: city.Default(), policySettings: arms})
	c.environments.add("varma", varmaSettings{})
	c.environments.add("bootstrap", bootstrapSettings{historySettings: historySettings{Lift: 0.01}, Season: estimate.SeasonStep})
	c.environments.add("replay", replaySettings{historySettings: historySettings{Lift: 0.01}})
	c.AddEnvironment("walk", walk.Default())
	c.AddEnvironment("carryover", carryover.Default())
	c.AddEnvironment("rental", rental.Default())
	c.AddEnvironment("queue", queue.Default())
	c.AddEnvironment("linear-mdp", linearmdp.Default())
	c.environments.add("external", defaultExternalEnvironment(nil))
}
