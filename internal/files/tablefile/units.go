package tablefile

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/currency"
)

// areUnits reports whether the row under a header gives the units of the rows below it. Such a row has
// no number and no time. Its cells are all in brackets, or one of them stands over a column of values and
// either is a well-known unit or has another such column beside it.
func areUnits(cells []string, below []record) bool {
	if _, values := tally(cells); values > 0 {
		return false
	}
	bracketed, known := true, false
	valueColumns, worded := 0, 0
	for col, text := range cells {
		isWord := spelt(text) == Words
		bracketed = bracketed && (text == "" || text == "-" || isWord && (text[0] == '(' || text[0] == '['))
		if !holdsValues(below, col) {
			continue
		}
		valueColumns++
		if isWord {
			worded++
			known = known || isUnit(text)
		}
	}
	return bracketed || known || worded > 0 && valueColumns > 1
}

// holdsValues reports whether a column of some records has more numbers and times than words.
func holdsValues(records []record, col int) bool {
	var cells []string
	for _, rec := range records {
		if col < len(rec.cells) {
			cells = append(cells, rec.cells[col])
		}
	}
	words, values := tally(cells)
	return values > words
}

func isUnit(text string) bool {
	const units = "% ms s sec secs seconds min mins minutes h hr hrs hours days m km mi miles km/h mph kg count dollars euros"
	if _, err := currency.ParseISO(text); err == nil {
		return true
	}
	return slices.Contains(strings.Fields(units), strings.ToLower(text)) ||
		strings.ContainsFunc(text, func(c rune) bool { return unicode.Is(unicode.Sc, c) })
}
