package tablefile

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/switchbench/switchbench/internal/files/textfile"
)

// dump reads a whole table, and writes each cell as the kind of value that its column holds.
func dump(data string, o Options) (text string, notes []string, err error) {
	return dumpPath("-", data, o)
}

func dumpPath(path, stdin string, o Options) (text string, notes []string, err error) {
	r, err := OpenWith(path, strings.NewReader(stdin), o)
	if err != nil {
		return "", nil, err
	}
	defer r.Close()
	var lines, cells []string
	for _, name := range r.Columns() {
		cells = append(cells, Key(name))
	}
	for lines = append(lines, strings.Join(cells, "|")); r.Next(); lines = append(lines, strings.Join(cells, "|")) {
		for col := range cells {
			if cells[col], err = show(r, col); err != nil {
				return "", nil, err
			}
		}
	}
	return strings.Join(lines, "\n"), r.Notes(), r.Err()
}

func show(r *Reader, col int) (string, error) {
	switch kind := r.Profile(col).Kind; {
	case kind == Times || Key(r.Columns()[col]) == "when":
		t, err := r.Time(col)
		return (&cell{kind: Times, time: t}).String(), err
	case kind == Clocks:
		d, err := r.Clock(col)
		return d.String(), err
	case kind == Numbers || Key(r.Columns()[col]) == "n":
		v, err := r.Number(col)
		return fmt.Sprint(v), err
	}
	return r.Text(col), nil
}

func gzipped(data string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = io.WriteString(z, data)
	_ = z.Close()
	return b.String()
}

const (
	clean     = "when,city,sales\n2024-01-12 00:00,Paris,1234.5\n2024-01-13 13:30,Oslo,-2\n"
	cleanDump = "when|city|sales\n2024-01-12 00:00:00|Paris|1234.5\n2024-01-13 13:30:00|Oslo|-2"
)

func TestLayoutsGiveTheSameTable(t *testing.T) {
	semicolons := strings.NewReplacer(",", ";", ".", ",").Replace(clean)
	header, body, _ := strings.Cut(clean, "\n")
	for name, c := range map[string]struct{ data, note string }{
		"clean":              {clean, ""},
		"gzip":               {gzipped(clean), ""},
		"tabs":               {strings.ReplaceAll(clean, ",", "\t"), ""},
		"bars":               {strings.ReplaceAll(clean, ",", " | "), ""},
		"spaces":             {"when city  sales\n\"2024-01-12 00:00\" Paris 1234.5\n \"2024-01-13 13:30\"  Oslo -2 \n", ""},
		"semicolons":         {semicolons, ""},
		"bare CR":            {strings.ReplaceAll(clean, "\n", "\r"), ""},
		"no last line end":   {strings.TrimSpace(clean), ""},
		"trailing delimiter": {strings.ReplaceAll(clean, "\n", ",\n") + "\n\n", ""},
		"spaced quotes":      {strings.NewReplacer("Paris", ` "Paris" `, "1234.5", `"1,234.50"`, "when", " When ").Replace(clean), ""},
		"sep line":           {"sep=;\n" + semicolons, "line 2"},
		"title":              {"Sales, north, south\n\n" + clean, "line 3"},
		"titles with commas": {"Sales, north\nParis, Oslo\nBy hour, net\n" + semicolons, "line 4"},
		"metadata":           {"Exported,2024-02-01,\nRows,2,\n,,\n" + clean, "line 4"},
		"blank rows":         {header + "\n\n,,\n" + body, "2 blank rows"},
		"units":              {header + "\n(UTC),-,[EUR]\n" + body, "units"},
		"a bare unit":        {header + "\n,,$\n" + body, "units on line 2"},
		"a currency":         {header + "\n,,EUR\n" + body, "units on line 2"},
		"other units":        {header + "\nyyyy-mm-dd,name,crates\n" + body, "units on line 2"},
		"repeated header":    {header + "\n" + clean, "repeated header"},
		"comment":            {header + "\n# it's \"raw, so far\n" + body, "comment"},
		"totals":             {clean + "Total,,1232.5\n", "totals row on line 4"},
		"footnote":           {clean + "\nSource: the tills\n", "footnote on line 5"},
	} {
		got, notes, err := dump(c.data, Options{})
		if err != nil || got != cleanDump || !strings.Contains(fmt.Sprint(notes), c.note) || c.note == "" && len(notes) > 0 {
			t.Errorf("%s: got %q, notes %q, %v", name, got, notes, err)
		}
	}
}

func TestOneColumn(t *testing.T) {
	for data, want := range map[string]string{
		"Daily sales\nn\n1,5\n\"\"\n2,25\n":             "n\n1.5\nNaN\n2.25",
		"treatment\ncontrol\ntreatment\ntreatment\n":    "treatment\ncontrol\ntreatment\ntreatment",
		"my algorithm\ncontrol\ntreatment\ntreatment\n": "myalgorithm\ncontrol\ntreatment\ntreatment",
	} {
		if got, _, err := dump(data, Options{Want: []string{"treatment"}}); err != nil || got != want {
			t.Errorf("%q: got %q, %v", data, got, err)
		}
	}
}

func TestBadTablesNameTheCause(t *testing.T) {
	whole := gzipped(clean)
	for data, want := range map[string]string{
		"":           "standard input: the file is empty",
		" \n\n":      "the file is empty",
		"1,2\n3,4\n": "line 1: there is no header",
		"2024-01-01 00:00,0,1.5\n2024-01-01 01:00,1,2\n": "line 1: there is no header row",
		"01/31/2024;on;1,5\n02/01/2024;off;2\n":          "line 1: there is no header row",
		"Oslo,north,on,1\nOslo,south,off,2\n":            "line 1: there is no header row",
		"id,n\nx,oops\ny,1\nz,2\n":                       `"oops" is not a number`,
		"a,b\n1,2\n3,4,5\n6,7\n":                         "line 3: there are 3 values for 2 columns",
		"a,b\n1,2\n3,4\n5":                               "line 4: the row has only 1 of 2 values",
		"a,b\n1,\"2\n3,4\n":                              "line 2: a quotation mark",
		"a,b\n1,\"x\n3,\"y\"\n":                          "line 2: a quotation mark",
		"a,b\n1,2\nserver was down\n3,4\n":               "line 3: this is text in the middle",
		"a,b\n1,2\n3,oops\n5,6\n":                        `line 3, column "b": "oops" is not a number`,
		"daily total\n1\n2\noops\n3\n4\n5\n":             `line 4, column "daily total": "oops" is not a number`,
		"a,b\n1,2\n3,-Inf\n5,6\n":                        "is infinite",
		"a,b\n1,2\n3,1e999\n":                            "is infinite",
		"a,a\n1,2\n":                                     `more than one column named "a"`,
		"<!DOCTYPE html>\n<p>Sign in</p>":                "HTML",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":               "old .xls",
		"\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00":        "binary",
		whole[:len(whole)-6]:                             "gzip file is damaged",
		gzipped(strings.Repeat("a", 2*maxRecord)):        "line 1: the line is longer than 1 MiB",
		gzipped(strings.Repeat("\n", maxBlanks+1)):       "blank lines",
		gzipped("PAR1" + strings.Repeat("a", 4<<20)):     "unpacks to more than 100 times",
	} {
		if _, _, err := dump(data, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", data, err, want)
		}
	}
}

func TestRaggedRowsCanBePassedOver(t *testing.T) {
	r, err := OpenWith("-", strings.NewReader("a,b\n1,2\n3,,4\nserver was down\n5,6\n7"), Options{KeepRagged: true})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	for pass := range 2 {
		var got []string
		for r.Next() {
			if err := r.Ragged(); err != nil {
				got = append(got, strings.Split(err.Error(), ":")[0])
			} else {
				got = append(got, r.Text(1))
			}
		}
		if want := []string{"2", "standard input, line 3", "6", "standard input, line 6"}; !slices.Equal(got, want) || r.Err() != nil || r.Rewind() != nil {
			t.Errorf("pass %d: got %q, %v", pass, got, r.Err())
		}
	}
}

func TestFindAndRequire(t *testing.T) {
	r, err := Open("-", strings.NewReader("Order Count,order_count,Ertrag (€),\n1,2,3,\n"))
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	for name, want := range map[string]int{"ordercount": 0, "order_count": 1, "ERTRAG": 2, "": -1, "x": -1} {
		if got, ok := r.Find("absent", name); got != want || ok != (want >= 0) {
			t.Errorf("Find(%q) = %d, %v", name, got, ok)
		}
	}
	if _, err := r.Require("order_cuont"); err == nil || !strings.Contains(err.Error(), `did you mean "order_count"`) {
		t.Errorf("got %v", err)
	}
}

func TestANamedColumnSettlesTheCodePage(t *testing.T) {
	const data = "Pozna\xf1,n\n1,2\n" // Poznań in Windows-1250, and Poznañ in Windows-1252
	if got, notes, err := dump(data, Options{Want: []string{"POZNAŃ"}}); err != nil || got != "poznań|n\n1|2" || len(notes) > 0 {
		t.Errorf("got %q, notes %q, %v", got, notes, err)
	}
	r, err := Open("-", strings.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	if _, err := r.Require("city"); err == nil || strings.Count(r.Explain(err).Error(), "give --encoding") != 1 {
		t.Errorf("got %v", err)
	}
	if _, ok := r.Find("poznan\u0303"); !ok {
		t.Error("a letter and its accent, typed apart, match no column")
	}
}

func TestLongPipeIsReadInFull(t *testing.T) {
	row := strings.Repeat("x", 4000) + ",1\n"
	rows := maxInMemory/len(row) + 10
	r, err := Open("-", strings.NewReader("text,n\n"+strings.Repeat(row, rows)))
	if err != nil {
		t.Fatal(err)
	}
	for r.Next() {
		rows--
	}
	if rows != 0 || r.Err() != nil || r.Close() != nil {
		t.Errorf("%d rows were not read: %v", rows, r.Err())
	}
}

func TestSplitterAgreesWithEncodingCSV(t *testing.T) {
	field := rapid.StringOfN(rapid.RuneFrom([]rune("a1,;\"\n é'")), 0, 6, -1)
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOfN(field, 2, 4), 1, 5).Draw(t, "rows")
		var b bytes.Buffer
		if err := csv.NewWriter(&b).WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		s := newSplitter(&b, ',')
		for _, row := range rows {
			rec, err := s.read()
			if err != nil || !slices.EqualFunc(rec.cells, row, func(got, want string) bool { return got == strings.TrimSpace(want) }) {
				t.Fatalf("got %q, %v; want %q", rec.cells, err, row)
			}
		}
	})
}

func TestGuardIsUndone(t *testing.T) {
	for text, guarded := range map[string]string{
		"=1+1": "'=1+1", "@x": "'@x", "-a": "'-a", "+a": "'+a", "'=1": "''=1", "'tis": "'tis", "<b>=1+1": "<b>=1+1", "": "",
	} {
		got, _, err := dump("name,n\n"+textfile.Guard(text)+",1\n", Options{})
		if textfile.Guard(text) != guarded || err != nil || got != "name|n\n"+text+"|1" {
			t.Errorf("%q is guarded as %q and read as %q, %v", text, textfile.Guard(text), got, err)
		}
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{clean, "t\n\na;b\n\"1\n\";1.234\nTotal;1\n", "when\tn\n1/2/24 1pm\t(1,234)\n", gzipped(clean)} {
		f.Add(seed)
	}
	f.Fuzz(checkErrorNamesFile)
}

func checkErrorNamesFile(t *testing.T, data string) {
	if _, _, err := dump(data, Options{}); err != nil && !strings.HasPrefix(err.Error(), "standard input") {
		t.Fatalf("the error does not name the file: %v", err)
	}
}
