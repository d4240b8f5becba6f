package tablefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/switchbench/switchbench/internal/files/textfile"
	"github.com/switchbench/switchbench/internal/suggest"
)

// maxWorkbook is the most bytes to which a workbook may unpack.
const maxWorkbook = 512 << 20

// openWorkbook opens the sheet that was asked for, or else the one that best looks like the data.
func openWorkbook(in *input, o Options) (format, error) {
	var book *excelize.File
	err := shielded(func() (err error) {
		book, err = excelize.OpenReader(io.NewSectionReader(in.data, 0, in.size), excelize.Options{UnzipSizeLimit: maxWorkbook})
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("this is a zip archive, but not an xlsx workbook of up to %s unpacked (%w); "+
			"unpack it, or save it as CSV", textfile.Size(maxWorkbook), err)
	}
	var g *grid
	if err := shielded(func() (err error) { g, err = chooseSheet(book, o); return err }); err != nil {
		return nil, errors.Join(err, book.Close())
	}
	g.release = func() { _ = book.Close() }
	return g, nil
}

// chooseSheet prefers visible sheets, then those with more of the wanted names, then those with more
// rows in their sample, then the first.
func chooseSheet(book *excelize.File, o Options) (*grid, error) {
	sheets := book.GetSheetList()
	if len(sheets) == 0 {
		return nil, errors.New("this is a zip archive, but not an xlsx workbook; unpack it, or save it as xlsx or CSV")
	}
	if o.Sheet != "" {
		i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(trim(name), trim(o.Sheet)) })
		if i < 0 {
			return nil, fmt.Errorf("there is no sheet %q; %s", o.Sheet, suggest.Hint(o.Sheet, sheets))
		}
		sheets = sheets[i : i+1]
	}
	var best *grid
	var bestRank []int
	var failure error
	for _, name := range sheets {
		g := &grid{open: sheet{book, name}.open}
		rows, err := g.locateHeader(o.Want)
		if err != nil {
			failure = cmp.Or(failure, err)
			continue
		}
		rank := []int{min(rows, 1), 0, wanted(g.names, o.Want), min(rows, sampleRows/2)}
		if visible, _ := book.GetSheetVisible(name); visible {
			rank[1] = 1
		}
		if len(sheets) > 1 {
			g.remarks = slices.Insert(g.remarks, 0, fmt.Sprintf("read sheet %q, one of %d; --sheet names another", name, len(sheets)))
		}
		if slices.Compare(rank, bestRank) > 0 {
			best, bestRank = g, rank
		}
	}
	if best == nil {
		return nil, failure
	}
	return best, nil
}

type sheet struct {
	book *excelize.File
	name string
}

// A sheetReader yields the stored values of cells, not the rounded ones that the sheet shows.
type sheetReader struct {
	stored, shown *excelize.Rows
	shift         float64      // days from Excel's usual day 0 to this workbook's
	kinds         map[int]Kind // of the columns whose numbers are shown as Times or Clocks
	row, sampled  int
}

func (s sheet) open() (recordReader, error) {
	r := &sheetReader{kinds: map[int]Kind{}}
	var err error
	if r.stored, err = s.book.Rows(s.name); err != nil {
		return nil, damaged("xlsx", err)
	}
	if r.shown, err = s.book.Rows(s.name); err != nil {
		return nil, damaged("xlsx", errors.Join(err, r.stored.Close()))
	}
	if props, err := s.book.GetWorkbookProps(); err == nil && props.Date1904 != nil && *props.Date1904 {
		r.shift = 1462
	}
	return r, nil
}

func (r *sheetReader) close() { _, _ = r.stored.Close(), r.shown.Close() }

func (r *sheetReader) read() (rec record, err error) {
	err = shielded(func() (err error) {
		if !r.stored.Next() {
			return cmp.Or(r.stored.Error(), io.EOF)
		}
		if rec.cells, err = r.stored.Columns(excelize.Options{RawCellValue: true}); err != nil {
			return err
		}
		return r.learnKinds(rec.cells)
	})
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged("xlsx", err)
	}
	r.row++
	rec.line = r.row
	for i, text := range rec.cells {
		rec.cells[i] = r.spell(trim(text), r.kinds[i])
	}
	return rec, err
}

// learnKinds compares what the first rows store with what they show, which is the only sign of a date.
func (r *sheetReader) learnKinds(stored []string) error {
	if r.sampled >= 2*sampleRows || !r.shown.Next() {
		return nil
	}
	r.sampled += min(1, len(stored))
	shown, err := r.shown.Columns()
	for i := range min(len(stored), len(shown)) {
		if _, _, numeric := parsePlain(stored[i]); numeric {
			r.kinds[i] = spelt(trim(shown[i]))
		}
	}
	return err
}

// spell writes out the count of days that a sheet stores for a date or a time of day.
func (r *sheetReader) spell(text string, kind Kind) string {
	if kind != Times && kind != Clocks {
		return text
	}
	days, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || !(0 <= days && days < 3e6):
		return text
	case days < 1:
		return fromSerial(days, 0).Format(time.TimeOnly)
	case days == 1:
		return "24:00:00"
	}
	return fromSerial(days, r.shift).Format(time.DateTime)
}
