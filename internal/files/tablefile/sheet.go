package tablefile

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

const maxSheetRows = 1 << 20

type sheet struct {
	book   *workbook
	name   string
	file   *zip.File
	hidden bool
	merges []merge // once they have been looked for
	looked bool
}

// A sheetReader yields the stored values of cells, not the rounded ones that the sheet shows.
type sheetReader struct {
	book   *workbook
	xml    *xml.Decoder
	merged mergeFiller
	ahead  record // the next row that the sheet stores, if its line is not 0
	ended  bool
	line   int
}

func (s *sheet) open() (recordReader, error) {
	d, err := openXML(s.file)
	if err == nil && !s.looked {
		s.merges, err = readMerges(s.file)
		s.looked = err == nil
	}
	if err != nil {
		return nil, damaged("xlsx", err)
	}
	return &sheetReader{book: s.book, xml: d, merged: mergeFiller{waiting: s.merges}}, nil
}

func (r *sheetReader) close()          {}
func (r *sheetReader) notes() []string { return r.merged.notes() }

// read yields an empty record for each row that the sheet leaves out.
func (r *sheetReader) read() (record, error) {
	if r.ahead.line == 0 && !r.ended {
		if err := r.readRow(); err != nil {
			return record{}, damaged("xlsx", err)
		}
	}
	if r.ended {
		return record{}, io.EOF
	}
	r.line++
	rec := record{line: r.line}
	if r.ahead.line == r.line {
		rec, r.ahead = r.ahead, record{}
	}
	r.merged.fill(&rec)
	return rec, nil
}

// readRow sets ahead, or ended.
func (r *sheetReader) readRow() error {
	var rec record
	col := -1
	for {
		token, err := r.xml.RawToken()
		if errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		} else if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			switch t.Name.Local {
			case "row":
				rec.line, err = r.rowNumber(t)
			case "c":
				col, err = r.readCell(t, col+1, &rec)
			}
		case xml.EndElement:
			r.ended = t.Name.Local == "worksheet"
			if r.ended || t.Name.Local == "row" && rec.line > 0 {
				r.ahead = rec
				return nil
			}
		}
		if err != nil {
			return err
		}
	}
}

func (r *sheetReader) rowNumber(row xml.StartElement) (int, error) {
	text := attribute(row, "r")
	if text == "" {
		return r.line + 1, nil
	}
	line, err := strconv.Atoi(text)
	if err != nil || line <= r.line || line > maxSheetRows {
		return 0, fmt.Errorf("row %s is out of place", Quote(text))
	}
	return line, nil
}

// readCell adds a cell to a record and returns its column, which is the given one unless the cell names another.
func (r *sheetReader) readCell(c xml.StartElement, col int, rec *record) (int, error) {
	if name := attribute(c, "r"); name != "" {
		col, _ = cellPosition(name)
	}
	if col < 0 || col >= maxColumns {
		return 0, fmt.Errorf("a cell of row %d is out of place", rec.line)
	}
	text, err := innerText(r.xml, "c")
	if err != nil || text == "" {
		return col, err
	}
	number := math.NaN()
	switch attribute(c, "t") {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || i < 0 || i >= len(r.book.strings) {
			return 0, fmt.Errorf("the text of a cell in row %d is missing", rec.line)
		}
		text = r.book.strings[i]
	case "", "n":
		text, number = r.book.stored(text, attribute(c, "s"))
	}
	rec.set(col, trim(text), number)
	return col, nil
}

// stored returns what the number in a cell of some style stands for. If that is a time, the number is NaN.
func (b *workbook) stored(text, style string) (string, float64) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil {
		return text, math.NaN()
	}
	if i, _ := strconv.Atoi(style); 0 <= i && i < len(b.styles) {
		if spelled, ok := b.styles[i].spell(number, b.shift); ok {
			return spelled, math.NaN()
		}
	}
	return text, number
}

// set fills a cell of a sheet's record, lengthening it if need be.
func (r *record) set(col int, text string, number float64) {
	for len(r.cells) <= col {
		r.cells, r.numbers = append(r.cells, ""), append(r.numbers, math.NaN())
	}
	r.cells[col], r.numbers[col] = text, number
}

// cellPosition returns the column, from 0, and the row, from 1, of a name such as B7. The column is -1 if there is none.
func cellPosition(name string) (col, row int) {
	letters := strings.TrimRight(name, "0123456789")
	for _, c := range strings.ToUpper(letters) {
		if c < 'A' || c > 'Z' || len(letters) > 3 {
			return -1, 0
		}
		col = 26*col + int(c-'A') + 1
	}
	row, _ = strconv.Atoi(name[len(letters):])
	return col - 1, row
}
