package varma_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/switchbench/switchbench/estimate/varma"
)

// Simulate an experiment that tosses a coin at every step, recover its effect, and compare designs
// for the next one.
func Example() {
	truth := varma.Model{
		Names: []string{"income"}, Intercept: []float64{10}, Effect: []float64{0.25},
		AR: [][][]float64{{{0.5}}}, MA: [][][]float64{{{0.6}}}, Sigma: [][]float64{{1}},
	}
	process, err := varma.NewProcess(truth)
	if err != nil {
		log.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	process.Reset(rng)
	data := varma.Data{Y: make([][]float64, 1)}
	for range 5000 {
		u := float64(2*rng.IntN(2) - 1)
		data.Treatment, data.Y[0] = append(data.Treatment, u), append(data.Y[0], process.Step(u, nil)[0])
	}

	fit, err := varma.Select(data, varma.Orders{Max: 2}, varma.Orders{Max: 2}, varma.Exact, varma.BIC)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("orders (%d,%d), ATE %.2f ± %.2f, truth %.2f\n", fit.P, fit.Q, fit.ATE, fit.SE, truth.ATE())
	fmt.Printf("T·MSE: AT %.0f, UR %.0f, AD %.0f\n", fit.Noise.MarkovMSE(0), fit.Noise.MarkovMSE(0.5), fit.Noise.MarkovMSE(1))
	// Output:
	// orders (1,1), ATE 1.03 ± 0.06, truth 1.00
	// T·MSE: AT 3, UR 22, AD 41
}
