package plots_test

import (
	"fmt"
	"log"
	"os"

	"github.com/switchbench/switchbench/plots"
)

func Example() {
	dir, err := os.MkdirTemp("", "figures")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	figure := plots.Violins{
		Title:  "Squared error by design",
		YLabel: "Squared error",
		Groups: []plots.Sample{
			{Name: "AD", Values: []float64{0.2, 0.9, 0.4, 1.3}},
			{Name: "AT", Values: []float64{6.1, 9.4, 7.7}, Failed: 1},
		},
	}
	if err := plots.Save(figure, dir, "errors"); err != nil {
		fmt.Println(err)
	}
	files, _ := os.ReadDir(dir)
	for _, file := range files {
		fmt.Println(file.Name())
	}
	// Output:
	// errors.csv
	// errors.pdf
	// errors.png
	// errors.svg
}
