package tablefile

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// zipOf packs names and contents, given in turn.
func zipOf(tb testing.TB, files ...string) string {
	tb.Helper()
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	for file := range slices.Chunk(files, 2) {
		w, err := z.Create(file[0])
		if err == nil {
			_, err = io.WriteString(w, file[1])
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := z.Close(); err != nil {
		tb.Fatal(err)
	}
	return b.String()
}

// folderOf saves names and contents, given in turn.
func folderOf(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		path := filepath.Join(dir, file[0])
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(file[1]), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestZipGivesItsTable(t *testing.T) {
	book := workbookOf(t, false, []any{"when", "city", "sales"}, []any{"2024-01-12", "Paris", 1234.5}, []any{"2024-01-13 13:30", "Oslo", -2})
	for name, data := range map[string]string{
		"no extension": zipOf(t, "export", clean),
		"from a Mac":   zipOf(t, "out/", "", "out/a.csv", clean, "__MACOSX/out/._a.csv", "\x00", "out/.DS_Store", "\x00"),
		"with a guide": zipOf(t, "README.txt", "Read me", "a.csv", clean),
		"gzip within":  zipOf(t, "a.csv.gz", gzipped(clean)),
		"gzip without": gzipped(zipOf(t, "a.csv", clean)),
		"workbook":     zipOf(t, "a.xlsx", book),
	} {
		got, _, err := dump(data, Options{})
		if got = strings.NewReplacer("unnamed1|", "", "\n|", "\n").Replace(got); err != nil || got != cleanDump {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	whole := zipOf(t, "a.csv", clean)
	for data, want := range map[string]string{
		zipOf(t, "a.csv", clean, "b.csv", clean): `holds "a.csv", "b.csv"; unpack it`,
		zipOf(t, "a.zip", whole):                 "within another",
		zipOf(t, "a/", ""):                       "no table",
		zipOf(t, "mimetype", "", "x.xml", ""):    "OpenDocument",
		whole[:40] + "\xff\xff" + whole[42:]:     "zip file is damaged",
		"\x28\xb5\x2f\xfd\x00\x00":               "packed with zstd",
		"PARE\x15\x00\x00\x00":                   "encrypted Parquet",
	} {
		if _, _, err := dump(data, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

type (
	earlyRow struct {
		ID   int32   `parquet:"id"`
		Fare float32 `parquet:"fare"`
	}
	laterRow struct {
		Tip  float64 `parquet:"tip"`
		Fare string  `parquet:"Fare"`
		ID   int64   `parquet:"id"`
	}
)

func sparkOutput(t *testing.T) []string {
	return []string{
		"_SUCCESS", "", "_temporary/0/part-9.parquet", "unfinished", "notes.txt", "by hand",
		"hour=10/city=S%C3%A3o Paulo/part-0.parquet", parquetOf(t, []laterRow{{0.5, "7.25", 4}}),
		"hour=2/city=Oslo/.part-10.parquet.crc", "crc",
		"hour=2/city=Oslo/part-10.parquet", parquetOf(t, []earlyRow{{2, 2.5}}),
		"hour=2/city=Oslo/part-5.parquet", parquetOf(t, []struct{ Nothing bool }{}),
		"hour=2/city=Oslo/part-9.parquet", parquetOf(t, []earlyRow{{1, 1.5}}),
		"hour=3/city=__HIVE_DEFAULT_PARTITION__/000000_0", parquetOf(t, []earlyRow{{3, 0.1}}),
	}
}

func TestFolderOfPartsIsOneTable(t *testing.T) {
	const want = "id|fare|hour|city|tip\n1|1.5|2|Oslo|NaN\n2|2.5|2|Oslo|NaN\n3|0.1|3||NaN\n4|7.25|10|São Paulo|0.5"
	files := sparkOutput(t)
	for path, stdin := range map[string]string{folderOf(t, files...): "", "-": zipOf(t, files...)} {
		got, notes, err := dumpPath(path, stdin, Options{})
		if err != nil || got != want {
			t.Errorf("%s: got %q, %v", path, got, err)
		}
		for _, words := range []string{"5 Parquet files", `not Parquet: "notes.txt"`, `lack "tip"`} {
			if !strings.Contains(fmt.Sprint(notes), words) {
				t.Errorf("%s: the notes %q lack %q", path, notes, words)
			}
		}
	}
}

func TestBadFoldersNameThePart(t *testing.T) {
	good := parquetOf(t, []laterRow{{1, "1", 1}, {1, "2", 2}, {1, "3", 3}})
	for want, files := range map[string][]string{
		`b.parquet, row 2, column "Fare": "oops"`: {"a.parquet", good, "b.parquet", parquetOf(t, []laterRow{{1, "1", 1}, {1, "oops", 1}}), "c.parquet", good},
		"b.parquet: the Parquet file is damaged":  {"a.parquet", good, "b.parquet", good[:len(good)/2]},
		"not parts of one table":                  {"trips.parquet", good, "zones.parquet", parquetOf(t, numberedRows(2))},
		"folder with no Parquet files":            {"a.csv", clean},
		"Delta":                                   {"a.parquet", good, "_delta_log/0.json", "{}"},
	} {
		dir := folderOf(t, files...)
		if _, _, err := dumpPath(dir, "", Options{}); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), dir) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFolderHashFollowsTheTable(t *testing.T) {
	a, b := parquetOf(t, []earlyRow{{1, 1}}), parquetOf(t, []earlyRow{{2, 1}})
	hash := func(files ...string) string {
		h := sha256.New()
		if err := HashFolder(h, folderOf(t, files...)); err != nil {
			t.Fatal(err)
		}
		return string(h.Sum(nil))
	}
	first := hash("k=1/a.parquet", a, "k=1/b.parquet", b)
	if hash("k=1/x.parquet", a, "k=1/y.parquet", b, "_SUCCESS", "") != first {
		t.Error("the parts' names change the hash")
	}
	for _, other := range []string{hash("k=1/a.parquet", b, "k=1/b.parquet", a), hash("k=1/a.parquet", a, "k=2/b.parquet", b), hash("k=1/a.parquet", a)} {
		if other == first {
			t.Error("another table has the same hash")
		}
	}
}

func FuzzArchive(f *testing.F) {
	f.Add(zipOf(f, "a.csv", clean))
	f.Add(zipOf(f, "k=1/a.parquet", parquetOf(f, numberedRows(2))))
	f.Fuzz(checkErrorNamesFile)
}
