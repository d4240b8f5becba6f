package canvas

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
)

// systemFolders returns where a system keeps fonts, the user's own first.
func systemFolders(system string, getenv func(string) string) []string {
	var folders []string
	add := func(root string, parts ...string) {
		if root != "" {
			folders = append(folders, filepath.Join(root, filepath.Join(parts...)))
		}
	}
	switch system {
	case "windows":
		add(getenv("LOCALAPPDATA"), "Microsoft", "Windows", "Fonts")
		add(cmp.Or(getenv("WINDIR"), `C:\Windows`), "Fonts")
	case "darwin":
		add(getenv("HOME"), "Library", "Fonts")
		add("/Library/Fonts")
		add("/System/Library/Fonts")
	default:
		add(getenv("XDG_DATA_HOME"), "fonts")
		add(getenv("HOME"), ".local", "share", "fonts")
		add(getenv("HOME"), ".fonts")
		for _, shared := range strings.Split(getenv("XDG_DATA_DIRS")+":/usr/local/share:/usr/share", ":") {
			if !slices.Contains(folders, filepath.Join(shared, "fonts")) {
				add(shared, "fonts")
			}
		}
	}
	return folders
}

// fontFiles lists the fonts in and under some folders, the most promising first.
// A folder that cannot be read has none.
func fontFiles(folders []string) []string {
	var files []string
	ranks := map[string]int{}
	for _, folder := range folders {
		_ = fs.WalkDir(os.DirFS(folder), ".", func(path string, _ fs.DirEntry, _ error) error {
			name := strings.ToLower(filepath.Base(path))
			isFont := slices.Contains([]string{".ttf", ".otf", ".ttc", ".otc"}, filepath.Ext(name))
			if isFont && !strings.Contains(name, "lastresort") { // which has a placeholder for everything
				file := filepath.Join(folder, path)
				files, ranks[file] = append(files, file), rank(name)
			}
			return nil
		})
	}
	slices.SortStableFunc(files, func(a, b string) int { return cmp.Compare(ranks[a], ranks[b]) })
	return files
}

// rank orders fonts by their files' names: regular weights before others, and
// among those the sans serifs that are known to cover much.
func rank(name string) int {
	known := []string{
		"notosanscjk", "sourcehansans", "notosanssc", "notosanstc", "notosansjp", "notosanskr", "wqy", "droidsansfallback", // Linux
		"pingfang", "hiragino sans", "applesdgothic", "arial unicode", // macOS
		"msyh.", "yugothr", "meiryo.", "malgun.", "seguisym", // Windows
		"dejavusans.", "notosans",
	}
	place := slices.IndexFunc(known, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	if place < 0 {
		place = len(known)
	}
	for _, variant := range []string{"bold", "black", "heavy", "medium", "light", "thin", "italic", "oblique", "condensed", "mono"} {
		if strings.Contains(name, variant) {
			return place + len(known) + 1
		}
	}
	return place
}

// findGlyphs takes each character from the first font that has it, in some
// folders or, if that is nil, the system's. It reads nothing if none is wanted,
// and only a font's index otherwise.
func findGlyphs(folders []string, wanted []rune) map[rune]glyph {
	found := map[rune]glyph{}
	if len(wanted) == 0 {
		return found
	}
	if folders == nil {
		folders = systemFolders(runtime.GOOS, os.Getenv)
	}
	for _, path := range fontFiles(folders) {
		takeGlyphs(path, wanted, found)
		if len(found) == len(wanted) {
			break
		}
	}
	return found
}

// takeGlyphs adds to found from one file. One that cannot be read has nothing to add.
func takeGlyphs(path string, wanted []rune, found map[rune]glyph) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return
	}
	file, err := os.Open(path)
	if err != nil {
		return
	}
	defer file.Close()
	collection, err := sfnt.ParseCollectionReaderAt(file)
	if err != nil {
		return
	}
	var buf sfnt.Buffer
	f := regionalFont(collection, &buf, regionOf(wanted))
	if f == nil {
		return
	}
	for _, r := range wanted {
		if _, done := found[r]; done {
			continue
		}
		if g, ok := loadGlyph(f, &buf, r); ok {
			found[r] = g
		}
	}
}

// regionOf guesses whose forms of the Han characters a text wants, as the suffix
// that fonts carry: Japanese with kana, Korean with Hangul, and otherwise Chinese.
func regionOf(text []rune) string {
	for _, r := range text {
		switch {
		case unicode.In(r, unicode.Hiragana, unicode.Katakana):
			return " JP"
		case unicode.Is(unicode.Hangul, r):
			return " KR"
		}
	}
	return " SC"
}

// regionalFont returns a collection's font for a region, or else its first, or nil.
func regionalFont(collection *sfnt.Collection, buf *sfnt.Buffer, region string) *sfnt.Font {
	var first *sfnt.Font
	for i := range collection.NumFonts() {
		f, err := collection.Font(i)
		if err != nil {
			continue
		}
		if family, err := f.Name(buf, sfnt.NameIDFamily); err == nil && strings.HasSuffix(family, region) {
			return f
		}
		first = cmp.Or(first, f)
	}
	return first
}
