package display

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Columns is the width of the terminal that text is laid out for.
const Columns = 80

// Width returns the columns that a terminal gives a line: two for a wide character, and none for an accent.
func Width(line string) int { return ruler(runeWidth).measure(line) }

// A ruler gives the width of a character.
type ruler func(rune) int

func (widthOf ruler) measure(line string) int {
	total := 0
	for _, r := range line {
		total += widthOf(r)
	}
	return total
}

func runeWidth(r rune) int {
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	switch width.LookupRune(r).Kind() {
	case width.EastAsianWide, width.EastAsianFullwidth:
		return 2
	}
	return 1
}

// Paragraph writes text within [Columns]. Its first line starts with prefix, such as "warning: " or an
// indent, and the others are indented as far.
func Paragraph(w io.Writer, prefix, text string) {
	indent := strings.Repeat(" ", Width(prefix))
	for _, line := range Wrap(text, Columns-len(indent)) {
		fmt.Fprintln(w, strings.TrimRight(prefix+line, " "))
		prefix = indent
	}
}

// Wrap breaks text into lines of at most so many columns. It keeps the text's own line breaks, keeps a
// figure with its ± error, and breaks a word only if no line could hold it.
func Wrap(text string, columns int) []string { return ruler(runeWidth).wrap(text, columns) }

func (widthOf ruler) wrap(text string, columns int) []string {
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n") {
		line := ""
		for _, word := range words(paragraph) {
			if line != "" && widthOf.measure(line+" "+word) <= columns {
				line += " " + word
				continue
			}
			if line != "" {
				lines = append(lines, line)
			}
			pieces := widthOf.breakWord(word, columns)
			lines = append(lines, pieces[:len(pieces)-1]...)
			line = pieces[len(pieces)-1]
		}
		lines = append(lines, line)
	}
	return lines
}

// words splits a line at its spaces, except those around ± and =. Control characters count as spaces,
// so that a user's text cannot steer the terminal.
func words(line string) []string {
	var list []string
	joinNext := false
	for _, field := range strings.FieldsFunc(line, func(r rune) bool { return r == ' ' || unicode.IsControl(r) }) {
		isSign := field == "±" || field == "="
		if len(list) > 0 && (isSign || joinNext) {
			list[len(list)-1] += " " + field
		} else {
			list = append(list, field)
		}
		joinNext = isSign
	}
	return list
}

// breakWord cuts a word into pieces that fit, after a hyphen or the like where it can.
func (widthOf ruler) breakWord(word string, columns int) []string {
	var pieces []string
	for {
		end := widthOf.fitting(word, columns)
		if end == len(word) {
			return append(pieces, word)
		}
		if joint := strings.LastIndexAny(word[:end], " -_/]"); joint > 0 {
			end = joint + 1
		}
		pieces = append(pieces, strings.TrimRight(word[:end], " "))
		word = strings.TrimLeft(word[end:], " ")
	}
}

// fitting returns the length in bytes of the longest start of text that fits, and at least one character.
func (widthOf ruler) fitting(text string, columns int) int {
	used := 0
	for i, r := range text {
		used += widthOf(r)
		if used > columns && i > 0 {
			return i
		}
	}
	return len(text)
}

// List joins names as a sentence does: "AT, UR and AD". Past so many names, it counts the rest.
func List(names []string, most int) string {
	if len(names) > most+1 {
		return fmt.Sprintf("%s and %d others", strings.Join(names[:most], ", "), len(names)-most)
	}
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}
