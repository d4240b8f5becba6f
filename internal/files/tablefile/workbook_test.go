package tablefile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// workbookOf returns a workbook with a cover, a hidden sheet and the given rows from B3 of "Data".
func workbookOf(tb testing.TB, date1904 bool, rows ...[]any) string {
	tb.Helper()
	book := excelize.NewFile()
	defer book.Close()
	_, oldErr := book.NewSheet("Old")
	_, dataErr := book.NewSheet("Data")
	rounded, roundedErr := book.NewStyle(&excelize.Style{NumFmt: 3})
	clock, clockErr := book.NewStyle(&excelize.Style{NumFmt: 18})
	err := errors.Join(oldErr, dataErr, roundedErr, clockErr,
		book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}),
		book.SetCellValue("Sheet1", "A1", "Read me"), book.SetCellValue("Data", "A1", "Sales by hour"),
		book.SetSheetCol("Old", "A1", &[]any{"n", 1, 2, 3, 4, 5}), book.SetSheetVisible("Old", false),
		book.SetColStyle("Data", "D", rounded), book.SetColStyle("Data", "E", clock))
	for i, row := range rows {
		err = errors.Join(err, book.SetSheetRow("Data", fmt.Sprint("B", i+3), &row))
	}
	var b bytes.Buffer
	if err := errors.Join(err, book.Write(&b)); err != nil {
		tb.Fatal(err)
	}
	return b.String()
}

func TestWorkbookGivesStoredValuesFromTheDataSheet(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		data := workbookOf(t, date1904, []any{"start", "city", "sales", "opens"},
			[]any{time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC), "Paris", 1234.567, 0.5625},
			[]any{time.Date(2024, 1, 2, 13, 30, 0, 0, time.UTC), "Oslo", nil, 0},
			[]any{"Total", nil, 1234.567})
		want := "unnamed1|start|city|sales|opens\n|2024-01-02 00:00:00|Paris|1234.567|13h30m0s\n|2024-01-02 13:30:00|Oslo|NaN|0s"
		got, notes, err := dump(data, Options{})
		if err != nil || got != want || !strings.Contains(fmt.Sprint(notes), `sheet "Data"`) {
			t.Errorf("1904 dates %v: got %q, notes %q, %v", date1904, got, notes, err)
		}
	}
}

func TestWorkbookSheetAndErrors(t *testing.T) {
	data := workbookOf(t, false, []any{"id", "n"}, []any{"a", 1}, []any{"b", "#REF!"})
	var other, bomb bytes.Buffer
	for b, size := range map[*bytes.Buffer]uint64{&other: 0, &bomb: 1 << 40} {
		z := zip.NewWriter(b)
		_, err := z.CreateRaw(&zip.FileHeader{Name: "data.csv", UncompressedSize64: size})
		if err := errors.Join(err, z.Close()); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct{ data, sheet, want string }{
		{data, "old", "n\n1\n2"},
		{data, "", `row 5, column "n": "#REF!" is not a number`},
		{data, "Date", `did you mean "Data"`},
		{data[:len(data)/2], "", "not an xlsx workbook"},
		{other.String(), "", "not an xlsx workbook"},
		{bomb.String(), "", "up to 512 MiB unpacked"},
		{clean, "Data", "--sheet is for xlsx"},
	} {
		if got, _, err := dump(c.data, Options{Sheet: c.sheet}); !strings.Contains(fmt.Sprint(got, err), c.want) {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
}
