package experiment

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/switchbench/switchbench/internal/files/textfile"
)

// A csvWriter writes CSV, field by field. A write that fails is reported by flush.
type csvWriter struct {
	w   *csv.Writer
	row []string
}

func newCSVWriter(w io.Writer) *csvWriter { return &csvWriter{w: csv.NewWriter(w)} }

// text writes fields that a spreadsheet will not take for formulas.
func (c *csvWriter) text(fields ...string) {
	for _, f := range fields {
		c.row = append(c.row, textfile.Guard(f))
	}
}

func (c *csvWriter) integers(values ...int) {
	for _, v := range values {
		c.row = append(c.row, strconv.Itoa(v))
	}
}

// numbers writes values in full precision, and leaves the field empty for one that is not finite.
func (c *csvWriter) numbers(values ...float64) {
	for _, v := range values {
		switch size := math.Abs(v); {
		case !finite(v):
			c.row = append(c.row, "")
		case size >= 1e-4 && size < 1e15:
			c.row = append(c.row, strconv.FormatFloat(v, 'f', -1, 64))
		default:
			c.row = append(c.row, strconv.FormatFloat(v, 'g', -1, 64))
		}
	}
}

func (c *csvWriter) params(ps Params) {
	for _, p := range ps {
		if len(p.Value) > 0 && p.Value[0] == '"' {
			c.text(p.Text())
		} else {
			c.row = append(c.row, p.Text())
		}
	}
}

func (c *csvWriter) endRow() {
	_ = c.w.Write(c.row) // The writer remembers a failure.
	c.row = c.row[:0]
}

func (c *csvWriter) flush() error {
	c.w.Flush()
	return c.w.Error()
}
