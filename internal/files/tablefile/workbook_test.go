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
	var bomb bytes.Buffer
	z := zip.NewWriter(&bomb)
	_, err := z.CreateRaw(&zip.FileHeader{Name: "[Content_Types].xml", UncompressedSize64: 1 << 40})
	if err := errors.Join(err, z.Close()); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ data, sheet, want string }{
		{data, "old", "n\n1\n2"},
		{data, "", `row 5, column "n": "#REF!" is not a number`},
		{data, "Date", `did you mean "Data"`},
		{data[:len(data)/2], "", "damaged or cut short"},
		{zipOf(t, "[Content_Types].xml", "", "word/document.xml", ""), "", "not an xlsx workbook"},
		{bomb.String(), "", "up to 512 MiB unpacked"},
		{clean, "Data", "--sheet is for xlsx"},
	} {
		if got, _, err := dump(c.data, Options{Sheet: c.sheet}); !strings.Contains(fmt.Sprint(got, err), c.want) {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
}

// sheetOf returns a workbook of one sheet, with the given rows, after an edit.
func sheetOf(t *testing.T, edit func(*excelize.File) error, rows ...[]any) string {
	t.Helper()
	book := excelize.NewFile()
	defer book.Close()
	var err error
	for i, row := range rows {
		err = errors.Join(err, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	var b bytes.Buffer
	if err := errors.Join(err, edit(book), book.Write(&b)); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestMergedCellsHoldForEveryRow(t *testing.T) {
	data := sheetOf(t, func(book *excelize.File) error {
		return errors.Join(book.MergeCell("Sheet1", "A1", "C2"), book.MergeCell("Sheet1", "A4", "A6"),
			book.MergeCell("Sheet1", "A7", "A8"), book.MergeCell("Sheet1", "C5", "C6"))
	}, []any{"Test results"}, nil, []any{"arm", "n", "city"},
		[]any{0, 1, "Oslo"}, []any{nil, 2, "Rome"}, []any{nil, 3}, []any{1, 4}, []any{nil, 5}, []any{nil, 6})
	got, notes, err := dump(data, Options{})
	if err != nil || got != "arm|n|city\n0|1|Oslo\n0|2|Rome\n0|3|Rome\n1|4|\n1|5|\nNaN|6|" || !strings.Contains(fmt.Sprint(notes), "A4:A6") {
		t.Errorf("got %q, notes %q, %v", got, notes, err)
	}
}

func TestNumberFormatSaysWhatACellIs(t *testing.T) {
	for _, c := range []struct {
		code     string
		value    float64
		date1904 bool
		want     string
	}{
		{"m/d h:mm", 43830.5, true, "2024-01-01 12:00:00"},
		{"m/d h:mm", 43830.5, false, "2019-12-31 12:00:00"},
		{`yyyy"年"m"月"d"日"`, 45292, false, "2024-01-01 00:00:00"},
		{"[$-407]mmm", 43830, true, "2024-01-01 00:00:00"},
		{"h:mm", 45292.25, false, "2024-01-01 06:00:00"},
		{"h:mm AM/PM", 0.5625, true, "13:30:00"},
		{"[h]:mm:ss", 1.5, true, "36:00:00"},
		{"mm:ss.0", 61.5 / 86400, false, "00:01:01.5"},
		{`0.0 "days"`, 1.234, false, "1.234"},
		{`[Red]#,##0\ \h`, 45292, true, "45292"},
		{`0000"-"00"-"00`, 1230101, false, "1230101"},
	} {
		data := sheetOf(t, func(book *excelize.File) error {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &c.code})
			return errors.Join(err, book.SetCellStyle("Sheet1", "A2", "A2", style),
				book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &c.date1904}))
		}, []any{"x"}, []any{c.value})
		r, err := OpenWith("-", strings.NewReader(data), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !r.Next() || r.Text(0) != c.want || r.Close() != nil {
			t.Errorf("%v shown as %s is %q, want %q", c.value, c.code, r.Text(0), c.want)
		}
	}
}

func TestStoredNumbersHaveNoDecimalMark(t *testing.T) {
	data := sheetOf(t, func(*excelize.File) error { return nil }, []any{"typed", "n"}, []any{"1,5", 1.234}, []any{"2,5", 987})
	for _, decimal := range []string{"", "comma"} {
		if got, _, err := dump(data, Options{Decimal: decimal}); err != nil || got != "typed|n\n1.5|1.234\n2.5|987" {
			t.Errorf("got %q, %v", got, err)
		}
	}
}

// bareWorkbook wraps a sheet's XML in the least that makes a workbook.
func bareWorkbook(tb testing.TB, sheetXML string) string {
	return zipOf(tb, "[Content_Types].xml", "",
		"xl/workbook.xml", `<x:workbook xmlns:x="x" xmlns:r="r"><x:sheets><x:sheet name="S" r:id="a"/></x:sheets></x:workbook>`,
		"xl/_rels/workbook.xml.rels", `<R><Relationship Id="a" Type="t/worksheet" Target="/xl/S.xml"/>
			<Relationship Id="b" Type="t/sharedStrings" Target="words.xml"/></R>`,
		"xl/words.xml", `<sst><si><r><t>ci</t></r><r><t>ty</t></r></si><si><t>東京</t><rPh><t>トウキョウ</t></rPh></si></sst>`,
		"xl/S.xml", sheetXML)
}

const terseSheet = `<x:worksheet><x:sheetData>
	<x:row><x:c t="s"><x:v>0</x:v></x:c><x:c t="inlineStr"><x:is><x:t>n</x:t></x:is></x:c><x:c t="str"><x:v>when</x:v></x:c></x:row>
	<x:row><x:c t="s"><x:v>1</x:v></x:c><x:c><x:f>1+1</x:f><x:v>2</x:v></x:c><x:c t="d"><x:v>2024-01-02T03:00:00</x:v></x:c></x:row>
	<x:row r="3"><x:c r="B3" t="b"><x:v>1</x:v></x:c></x:row>
	<x:row r="9"><x:c t="str"><x:v>R&amp;D_x0020_1</x:v></x:c><x:c><x:v>1E-2</x:v></x:c></x:row>
	</x:sheetData><x:mergeCells><x:mergeCell ref='A2:A3'/></x:mergeCells></x:worksheet>`

func TestSheetsAsOtherProgramsWriteThem(t *testing.T) {
	const never = "0001-01-01 00:00:00"
	got, _, err := dump(bareWorkbook(t, terseSheet), Options{})
	if err != nil || got != "city|n|when\n東京|2|2024-01-02 03:00:00\n東京|1|"+never+"\nR&D 1|0.01|"+never {
		t.Errorf("got %q, %v", got, err)
	}
	for _, bad := range []string{
		strings.Split(terseSheet, `<x:row r="9"`)[0], strings.Replace(terseSheet, `"9"`, `"2"`, 1),
		strings.Replace(terseSheet, "B3", "ZZZZ3", 1), strings.Replace(terseSheet, ">0<", ">7<", 1),
	} {
		if _, _, err := dump(bareWorkbook(t, bad), Options{}); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("got %v for %s", err, bad)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(terseSheet)
	f.Fuzz(func(t *testing.T, sheetXML string) { checkErrorNamesFile(t, bareWorkbook(t, sheetXML)) })
}
