package textfile

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryEncodingAndLineEndGivesTheSameText(t *testing.T) {
	want := strings.Repeat("city = \"Zürich €\"\n\nn = 1\n", 700) // longer than every buffer
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with a mark": unicode.UTF8BOM,
		"UTF-16LE, marked":  unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE, marked":  unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":          utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":          utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Windows-1252":      charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
			data, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(data); err != nil || string(got) != want {
				t.Errorf("%s with %q: got %.40q, %v", name, end, got, err)
			}
		}
	}
}

func TestStrayByteLeavesTheRestAsUTF8(t *testing.T) {
	if got, err := Decode([]byte("é caf\xe9 北京\x1a")); err != nil || string(got) != "é café 北京" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestBinaryIsRefused(t *testing.T) {
	for _, data := range []string{"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00", strings.Repeat("\x00", 100), strings.Repeat("a", 9000) + "\x00"} {
		if _, err := Decode([]byte(data)); !errors.Is(err, ErrBinary) {
			t.Errorf("%.20q: got %v", data, err)
		}
	}
}

func TestRead(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.toml")
	if err := os.WriteFile(path, append([]byte("\ufeff"), bytes.Repeat([]byte("a\r\n"), 400)...), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := Read(path, 1203); err != nil || string(got) != strings.Repeat("a\n", 400) {
		t.Errorf("got %.20q, %v", got, err)
	}
	for bad, want := range map[string]string{path: "limit of 1 KiB", dir: "is a folder", path + "x": "cannot open"} {
		if _, err := Read(bad, 1024); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), bad) {
			t.Errorf("%s: got %v, want %q", bad, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb\r", "\xff\xfea\x00\r\x00", "a\x00b\x00", "\xef\xbb\xbf\xe2\x82", "\r\r\n\x80"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode(data)
		if err != nil {
			return
		}
		if !utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00\ufeff") {
			t.Fatalf("untidy text %q", text)
		}
		if slow, err := io.ReadAll(NewReader(iotest.OneByteReader(bytes.NewReader(data)), nil)); err != nil || !bytes.Equal(slow, text) {
			t.Fatalf("a byte at a time gives %q, %v; at once, %q", slow, err, text)
		}
	})
}
