package textfile

import (
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// A codePage is an encoding that can be recognised from the words that it spells.
type codePage struct {
	name      string
	number    string // as Windows knows it
	encoding  encoding.Encoding
	rarity    float64 // in bits: a file is 2^rarity times less likely to be in it than in Windows-1252
	languages []language
}

// codePages returns the candidates. The first is Windows-1252.
func codePages() []codePage {
	western, central, cyrillic := westernLanguages(), centralLanguages(), cyrillicLanguages()
	return []codePage{
		{"Windows-1252", "1252", charmap.Windows1252, 0, western},
		{"Windows-1250", "1250", charmap.Windows1250, 3, central},
		{"Windows-1251", "1251", charmap.Windows1251, 3, cyrillic},
		{"Windows-1253", "1253", charmap.Windows1253, 6, alphabets(otherScript, greek)},
		{"Windows-1254", "1254", charmap.Windows1254, 4, alphabets(latinScript, turkish)},
		{"Windows-1255", "1255", charmap.Windows1255, 5, alphabets(otherScript, hebrew)},
		{"Windows-1256", "1256", charmap.Windows1256, 6, alphabets(otherScript, arabic)},
		{"Windows-1257", "1257", charmap.Windows1257, 6, alphabets(latinScript, lithuanian, latvian, estonian)},
		{"Windows-874", "874", charmap.Windows874, 7, alphabets(otherScript, thai)},
		{"ISO-8859-2", "28592", charmap.ISO8859_2, 7, central},
		{"KOI8-R", "20866", charmap.KOI8R, 9, cyrillic},
		{"IBM866", "866", charmap.CodePage866, 9, cyrillic},
		{"IBM850", "850", charmap.CodePage850, 8, western},
		{"Macintosh", "10000", charmap.Macintosh, 7, western},
		{"GBK", "936", simplifiedchinese.GB18030, 2, simplifiedChinese()},
		{"Big5", "950", traditionalchinese.Big5, 4, traditionalChinese()},
		{"Shift-JIS", "932", japanese.ShiftJIS, 3, japaneseLanguage()},
		{"EUC-JP", "51932", japanese.EUCJP, 8, japaneseLanguage()},
		{"EUC-KR", "949", korean.EUCKR, 4, koreanLanguage()},
	}
}

// Encoding returns the encoding that --encoding names, or nil if the name is empty.
func Encoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	number := strings.TrimLeft(strings.ToLower(name), "abcdefghijklmnopqrstuvwxyz-_ ")
	for _, page := range codePages() {
		if strings.EqualFold(name, page.name) || number == page.number {
			return page.encoding, nil
		}
	}
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("--encoding is %q; give a name such as UTF-8, Windows-1250, Windows-1251, Shift-JIS, GBK, Big5 or EUC-KR", name)
}

// Spelling returns a code page in which some bytes hold a word, in any letter case, or nil.
func Spelling(data []byte, word string) encoding.Encoding {
	for _, page := range codePages() {
		text, _ := page.encoding.NewDecoder().Bytes(data)
		if strings.Contains(strings.ToLower(string(text)), strings.ToLower(word)) {
			return page.encoding
		}
	}
	return nil
}
