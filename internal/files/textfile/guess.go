package textfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	guessLength = 64 << 10 // bytes that are checked at a time; as many again are looked at for a guess
	maxEvidence = 4096     // bytes of distinct words on which a guess rests
	doubtBits   = 8        // a reading that costs less than this above the best is worth a mention
)

// A guesser passes on UTF-8 as it is. At the first lines that are not UTF-8 it chooses a code page for the rest.
type guesser struct {
	raw     *bufio.Reader
	checked int       // bytes ahead that are known to be UTF-8
	unicode bool      // some of the text so far was UTF-8 beyond ASCII
	rest    io.Reader // once the choice is made
	remark  string
}

func (g *guesser) Read(p []byte) (int, error) {
	if g.rest == nil && g.checked == 0 {
		if err := g.lookAhead(); err != nil {
			return 0, err
		}
	}
	if g.rest != nil {
		return g.rest.Read(p)
	}
	n, err := g.raw.Read(p[:min(len(p), g.checked)])
	g.checked -= n
	return n, err
}

func (g *guesser) lookAhead() error {
	ahead, err := g.raw.Peek(2 * guessLength)
	if err != nil && (!errors.Is(err, io.EOF) || len(ahead) == 0) {
		return err
	}
	lines := ahead[:cutPoint(ahead)]
	if utf8.Valid(lines) {
		g.checked = len(lines)
		g.unicode = g.unicode || !isASCII(lines)
		return nil
	}
	pages := codePages()
	if g.unicode || bytes.HasPrefix(ahead, []byte("\uFEFF")) {
		pages = pages[:1]
	}
	readings := rankReadings(foreignWords(ahead), pages)
	g.remark = describe(readings)
	g.rest = g.raw // the tidier reads Windows-1252, and leaves any UTF-8 among it whole
	if best := readings[0].page; best.name != pages[0].name {
		g.rest = best.encoding.NewDecoder().Reader(g.raw)
	}
	return nil
}

// cutPoint returns a length of about guessLength that ends a line, or at least a character.
func cutPoint(ahead []byte) int {
	if len(ahead) <= guessLength {
		return len(ahead)
	}
	if i := bytes.LastIndexAny(ahead[:guessLength], "\r\n"); i >= 0 {
		return i + 1
	}
	end := guessLength
	for end > guessLength-utf8.UTFMax && !utf8.RuneStart(ahead[end]) {
		end--
	}
	return end
}

func isASCII(data []byte) bool {
	var all byte
	for _, b := range data {
		all |= b
	}
	return all < utf8.RuneSelf
}

// foreignWords returns the first distinct words that go beyond ASCII. No code page uses a byte below
// '@' within a character, other than a digit, so the words can be cut before they are decoded.
func foreignWords(data []byte) (words []string) {
	size := 0
	for word := range bytes.FieldsFuncSeq(data, func(c rune) bool { return c < '0' || '9' < c && c < '@' }) {
		word = word[:min(len(word), maxEvidence)]
		if size < maxEvidence && !isASCII(word) && !slices.Contains(words, string(word)) {
			words = append(words, string(word))
			size += len(word)
		}
	}
	return words
}

// A reading is what some words say in one code page.
type reading struct {
	page  codePage
	words []string
	cost  float64
}

// rankReadings returns the readings from the likeliest to the least.
func rankReadings(words []string, pages []codePage) []reading {
	var readings []reading
	for _, page := range pages {
		r := reading{page: page}
		for _, word := range words {
			text, _ := page.encoding.NewDecoder().String(word)
			r.words = append(r.words, text)
		}
		r.cost = page.rarity + page.cost(r.words)
		readings = append(readings, r)
	}
	readings[0] = amidUnicode(readings[0], words)
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(a.cost, b.cost) })
	return readings
}

// cost returns the cost of some words in the language that suits them best. A list of places mixes
// languages, so any word may be in another, at a price.
func (p codePage) cost(words []string) float64 {
	const borrowing = 6
	totals, costs := make([]float64, len(p.languages)), make([]float64, len(p.languages))
	for _, word := range words {
		for i, l := range p.languages {
			costs[i] = l.cost(word)
		}
		for i := range totals {
			totals[i] += min(costs[i], slices.Min(costs)+borrowing)
		}
	}
	return slices.Min(totals)
}

// amidUnicode allows for UTF-8 into which some Windows-1252 has been pasted.
func amidUnicode(western reading, words []string) reading {
	const rarity, perByte = 8, 4 // bits
	mixed := reading{page: western.page, cost: rarity}
	for i, word := range words {
		if utf8.ValidString(word) {
			mixed.cost += perByte * float64(len(word))
		} else {
			mixed.words = append(mixed.words, western.words[i])
		}
	}
	western.cost = min(western.cost, mixed.cost+mixed.page.cost(mixed.words))
	for i, word := range words {
		if utf8.ValidString(word) {
			western.words[i] = word
		}
	}
	return western
}

// describe names the best reading, and up to two others that are nearly as likely, each with a word to judge it by.
func describe(readings []reading) string {
	best := readings[0]
	others := slices.DeleteFunc(slices.Clone(readings), func(r reading) bool { return slices.Equal(r.words, best.words) })
	shown := 0
	for len(others) > 0 && others[0].words[shown] == best.words[shown] {
		shown++
	}
	var rivals []string
	for _, r := range others[:min(2, len(others))] {
		if r.cost <= best.cost+doubtBits && r.words[shown] != best.words[shown] {
			rivals = append(rivals, fmt.Sprintf("%s (%.20q)", r.page.name, r.words[shown]))
		}
	}
	text := fmt.Sprintf("the text is not UTF-8, and was read as %s (%.20q)", best.page.name, best.words[shown])
	if len(rivals) > 0 {
		text += ", though it may be " + strings.Join(rivals, " or ")
	}
	return text
}
