package canvas

import (
	"bytes"
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// testFont returns a font from the tests of golang.org/x/image. Both that are used here have 中.
func testFont(t *testing.T, name string) []byte {
	t.Helper()
	dir, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "golang.org/x/image").Output()
	if err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), "font", "testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// collected returns a font as a collection of one.
func collected(font []byte) []byte {
	const header = "ttcf\x00\x01\x00\x00\x00\x00\x00\x01\x00\x00\x00\x10"
	font = bytes.Clone(font)
	for table := range int(binary.BigEndian.Uint16(font[4:])) {
		offset := font[12+16*table+8:]
		binary.BigEndian.PutUint32(offset, binary.BigEndian.Uint32(offset)+uint32(len(header)))
	}
	return append([]byte(header), font...)
}

// installed returns a folder that has a font in a subfolder, after two files that are no fonts.
func installed(t *testing.T, name string, font []byte) []string {
	t.Helper()
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "more"), 0o777); err != nil {
		t.Fatal(err)
	}
	for path, data := range map[string][]byte{"empty.ttf": nil, "half.otf": font[:len(font)/2], filepath.Join("more", name): font} {
		if err := os.WriteFile(filepath.Join(dir, path), data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return []string{filepath.Join(dir, "absent"), dir}
}

func TestGlyphsAreBorrowedFromEveryKindOfFont(t *testing.T) {
	cff := testFont(t, "CFFTest.otf")
	for name, font := range map[string][]byte{"a.otf": cff, "a.TTC": collected(cff), "a.ttf": testFont(t, "cmapTest.ttf")} {
		c := written("中")
		c.FontFolders = installed(t, name, font)
		area := inked(t, c)
		if len(c.Missing()) > 0 || area == 0 || area == inked(t, written("中")) {
			t.Errorf("%s: %q is missing, and the ink covers %g", name, c.Missing(), area)
		}
	}
}

// The glyph is a polygon, whose area the shoelace formula gives.
func TestABorrowedGlyphCoversItsArea(t *testing.T) {
	folders := installed(t, "a.otf", testFont(t, "CFFTest.otf"))
	var corners []point
	for _, s := range findGlyphs(folders, []rune("中"))['中'].outline {
		corners = append(corners, s[len(s)-1])
	}
	c := written("中")
	c.FontFolders = folders
	want := 100 * max(signedArea(corners), -signedArea(corners))
	if got := inked(t, c); want < 5 || got < 0.97*want || got > 1.03*want {
		t.Errorf("the glyph covers %g, want %g", got, want)
	}
}

func TestPopplerReadsBorrowedGlyphs(t *testing.T) {
	c := written("a中 b")
	c.FontFolders = installed(t, "a.otf", testFont(t, "CFFTest.otf"))
	if got := pdfToText(t, c); got != "a中 b" {
		t.Errorf("pdftotext gave %q", got)
	}
}

func TestSystemFolders(t *testing.T) {
	env := map[string]string{"HOME": "/h", "WINDIR": "/w", "LOCALAPPDATA": "/l", "XDG_DATA_DIRS": "/x:/usr/share"}
	for system, want := range map[string][]string{
		"linux":   {"/h/.local/share/fonts", "/h/.fonts", "/x/fonts", "/usr/share/fonts", "/usr/local/share/fonts"},
		"darwin":  {"/h/Library/Fonts", "/Library/Fonts", "/System/Library/Fonts"},
		"windows": {"/l/Microsoft/Windows/Fonts", "/w/Fonts"},
	} {
		got := systemFolders(system, func(key string) string { return env[key] })
		if !slices.EqualFunc(got, want, func(a, b string) bool { return filepath.ToSlash(a) == b }) {
			t.Errorf("%s has %q, want %q", system, got, want)
		}
	}
}

func TestARegularSansComesFirst(t *testing.T) {
	order := []string{"notosanscjk-regular.ttc", "dejavusans.ttf", "notoserifcjk-regular.ttc", "notosanscjk-bold.ttc"}
	for i := range order[1:] {
		if rank(order[i]) >= rank(order[i+1]) {
			t.Errorf("%s does not come before %s", order[i], order[i+1])
		}
	}
}
