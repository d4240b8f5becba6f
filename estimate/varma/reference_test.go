package varma

import (
	"encoding/csv"
	"encoding/json"
	"math"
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
	c.Data = readSeries(tb, reference.Path(tb, "reference/likelihood/"+name+".csv"))
	return c
}

// readSeries reads a CSV file in which every column but the treatment is a series.
func readSeries(tb testing.TB, path string) (data Data) {
	tb.Helper()
	file, err := os.Open(path)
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
			data.Treatment = column
		} else {
			data.Names, data.Y = append(data.Names, name), append(data.Y, column)
		}
	}
	return data
}

func TestReferenceLikelihoods(t *testing.T) {
	for _, name := range []string{"grid-ad-p2-q2", "stata-lutkepohl", "stata-manufacturing", "synthetic-d2-p0-q1", "synthetic-d2-p1-q1"} {
		t.Run(name, func(t *testing.T) {
			c := readCase(t, name)
			got, err := c.Model.LogLikelihood(c.Data)
			if err != nil {
				t.Fatal(err)
			}
			near(t, "the log-likelihood", got, c.LogLikelihood, 1e-5)

			p, q := len(c.Model.AR), len(c.Model.MA)
			if fit := mustFit(t, c.Data, p, q, Exact); !fit.Converged || fit.LogLikelihood < c.LogLikelihood-0.01 {
				t.Errorf("the fit reached %v (%s), below %v", fit.LogLikelihood, fit.Stop, c.LogLikelihood)
			}
			near(t, "the Yule-Walker ATE", mustFit(t, c.Data, p, q, YuleWalker).ATE, c.YuleWalkerATE, 1e-7)
		})
	}
}

func TestBothLikelihoodsPassTheBestKnownPeakOfTheGridSeries(t *testing.T) {
	data := readCase(t, "grid-ad-p2-q2").Data
	for _, method := range []Method{Conditional, Exact} {
		fit := mustFit(t, data, 2, 2, method)
		if got, err := fit.Model.LogLikelihood(data); err != nil || got < -9079 || !fit.Converged {
			t.Errorf("%s: the exact log-likelihood is %v (%v; %s)", method, got, err, fit.Stop)
		}
	}
}

func TestReferenceTheory(t *testing.T) {
	var cases map[string]struct {
		Model    Model
		Expected struct {
			ATE, Alpha float64
			C          []float64
			AD         float64            `json:"ei_ad"`
			AT         float64            `json:"ei_at"`
			MSE        map[string]float64 `json:"asymptotic_mse"`
		}
	}
	if readJSON(t, "reference/theory.json", &cases); len(cases) != 6 {
		t.Fatalf("read %d cases, want 6", len(cases))
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			want, noise := c.Expected, c.Model.Noise()
			if err := c.Model.Validate(); err != nil || len(noise) != len(want.C) {
				t.Fatalf("the noise is %v, want %v (%v)", noise, want.C, err)
			}
			near(t, "the ATE", c.Model.ATE(), want.ATE, 1e-12)
			for k := range noise {
				near(t, "c_"+strconv.Itoa(k), noise[k], want.C[k], 1e-10)
			}
			near(t, "EI_AD", noise.IndicatorAD(), want.AD, 1e-10)
			near(t, "EI_AT", noise.IndicatorAT(), want.AT, 1e-10)
			for design, alpha := range map[string]float64{"at": 0, "ur": 0.5, "ad": 1, "co": want.Alpha} {
				near(t, design, noise.MarkovMSE(alpha), want.MSE[design], 1e-9*math.Max(1, want.MSE[design]))
			}
		})
	}
}
