// Switchbench simulates, plans and analyses A/B tests that switch a whole market between two policies.
package main

import (
	"github.com/switchbench/switchbench/cmd/cli"
	"github.com/switchbench/switchbench/configs"
)

func main() { cli.Main(configs.Builtin()) }
