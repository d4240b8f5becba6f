package varma

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"strconv"
	"testing"

	"github.com/switchbench/switchbench/internal/reference"
)

// A likelihoodCase is a series, a model and what other programs made of them.
type likelihoodCase struct {
	Data          Data
	Model         Model
	LogLikelihood float64 `json:"loglik"`
	YuleWalkerATE float64 `json:"yule_walker_ate"`
}

func readJSON(tb testing.TB, name string, into any) {
	tb.Helper()
	text, err := os.ReadFile(reference.Path(tb, name))
	if err != nil {
		tb.Fatal(err)
	}
	if err := json.Unmarshal(text, into); err != nil {
		tb.Fatal(err)
	}
}

func readCase(tb testing.TB, name string) (c likelihoodCase) {
	tb.Helper()
	readJSON(tb, "reference/likelihood/"+name+".json", &c)
	file, err := os.Open(reference.Path(tb, "reference/likelihood/"+name+".csv"))
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	for j, name := range records[0] {
		column := make([]float64, len(records)-1)
		for t := range column {
			if column[t], err = strconv.ParseFloat(records[t+1][j], 64); err != nil {
				tb.Fatal(err)
			}
		}
		if name == "treatment" {
			c.Data.Treatment = column
		} else {
			c.Data.Names, c.Data.Y = append(c.Data.Names, name), append(c.Data.Y, column)
		}
	}
	return c
}
