package experiment

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/switchbench/switchbench/internal/files/textfile"
)

// A sheet writes CSV, field by field. A write that fails is reported by flush.
type sheet struct {
	w   *csv.Writer
	row []string
}

func newSheet(w io.Writer) *sheet { return &sheet{w: csv.NewWriter(w)} }

// text writes fields that a spreadsheet will not take for formulas.
func (s *sheet) text(fields ...string) {
	for _, f := range fields {
		s.row = append(s.row, textfile.Guard(f))
	}
}

func (s *sheet) integers(values ...int) {
	for _, v := range values {
		s.row = append(s.row, strconv.Itoa(v))
	}
}

// numbers writes values in full precision, and leaves the field empty for one that is not finite.
func (s *sheet) numbers(values ...float64) {
	for _, v := range values {
		switch size := math.Abs(v); {
		case !finite(v):
			s.row = append(s.row, "")
		case size >= 1e-4 && size < 1e15:
			s.row = append(s.row, strconv.FormatFloat(v, 'f', -1, 64))
		default:
			s.row = append(s.row, strconv.FormatFloat(v, 'g', -1, 64))
		}
	}
}

func (s *sheet) params(ps Params) {
	for _, p := range ps {
		if len(p.Value) > 0 && p.Value[0] == '"' {
			s.text(p.Text())
		} else {
			s.row = append(s.row, p.Text())
		}
	}
}

func (s *sheet) endRow() {
	_ = s.w.Write(s.row) // The writer remembers a failure.
	s.row = s.row[:0]
}

func (s *sheet) flush() error {
	s.w.Flush()
	return s.w.Error()
}
