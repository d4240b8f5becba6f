package script_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"sync"
	"testing"

	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/sim"
)

var logsFile = flag.String("logs", "", "a `file` to which TestWriteLogs writes the logs, for testdata/record.py")

// A marketLog is an experiment in the 9×9 market: what was seen before each step, and what it yielded.
type marketLog struct {
	Name    string    `json:"name"`
	Design  string    `json:"design"`
	Orders  []float64 `json:"orders"`
	Drivers []float64 `json:"drivers"`
	Arms    []float64 `json:"arms"`
	Income  []float64 `json:"income"`
}

const days, stepsPerDay, replications = 50, 20, 4

var designNames = []string{"AT", "UR", "AD", "halves"}

func treats(design string, t int, rng *rand.Rand) bool {
	switch design {
	case "AT":
		return t%2 == 1
	case "AD":
		return t/stepsPerDay%2 == 1
	case "halves":
		return t < days*stepsPerDay/2
	}
	return rng.IntN(2) == 1
}

// marketLogs returns the logs that statsmodels has fitted.
var marketLogs = sync.OnceValues(func() (logs []marketLog, err error) {
	env, err := sim.DefaultGrid().Build(1)
	if err != nil {
		return nil, err
	}
	market, err := env.NewMarket()
	if err != nil {
		return nil, err
	}
	for replication := range replications {
		for _, design := range designNames {
			log, err := runMarket(market, design, replication)
			if err != nil {
				return nil, err
			}
			logs = append(logs, log)
		}
	}
	return logs, nil
})

func runMarket(market sim.Market, design string, replication int) (marketLog, error) {
	log := marketLog{Name: fmt.Sprintf("%s-%d", design, replication), Design: design}
	if err := market.Reset(uint64(replication), days); err != nil {
		return log, err
	}
	rng := rand.New(rand.NewPCG(uint64(replication), 1))
	for t := range days * stepsPerDay {
		arm := estimate.Control
		if treats(design, t, rng) {
			arm = estimate.Treated
		}
		state := market.State()
		log.Orders, log.Drivers = append(log.Orders, state[0]), append(log.Drivers, state[1])
		row, err := market.Step(arm)
		if err != nil {
			return log, err
		}
		log.Arms, log.Income = append(log.Arms, float64(arm)), append(log.Income, row[0])
	}
	return log, nil
}

func TestWriteLogs(t *testing.T) {
	if *logsFile == "" {
		t.Skip("only testdata/record.py asks for the logs")
	}
	logs, err := marketLogs()
	if err != nil {
		t.Fatal(err)
	}
	text, err := json.Marshal(logs)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(*logsFile, text, 0o600); err != nil {
		t.Fatal(err)
	}
}
