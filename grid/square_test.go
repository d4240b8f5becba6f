package grid_test

import (
	"fmt"
	"testing"

	"github.com/switchbench/switchbench/grid"
)

func ExampleSquare() {
	s := grid.Square{Width: 9, Height: 9}
	fmt.Println(s.Distance(s.At(3, 3), s.At(6, 5)))
	// Output: 5
}

func TestSquareNumbersEveryCellOnce(t *testing.T) {
	s := grid.Square{Width: 4, Height: 7}
	for c := range grid.Cell(s.Cells()) {
		if x, y := s.XY(c); x >= s.Width || y >= s.Height || s.At(x, y) != c {
			t.Errorf("cell %d is at (%d, %d)", c, x, y)
		}
	}
}
