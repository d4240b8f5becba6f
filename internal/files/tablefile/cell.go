package tablefile

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// A format is a table in one kind of file. It can be read any number of times.
type format interface {
	columns() []string
	delimiter() byte // 0 unless the file is text
	start() (cursor, error)
}

// A cursor is one pass over the rows of a table.
type cursor interface {
	next() bool
	cell(col int) *cell // valid until the next call
	line() int
	ragged() error // why the current row does not fit the columns, or nil
	failure() error
	notes() []string
	close()
}

// A Kind says what a cell or a column holds.
type Kind uint8

// The kinds. Clocks are times of day without a date, though 00:16:46 may as well be a duration.
// Durations are those that can be nothing else, such as 26:00:00 or PT5M.
const (
	Empty Kind = iota
	Words
	Numbers
	Times
	Clocks
	Durations
)

// A cell is a value as its file stores it. Text is of kind Words, whatever it spells.
type cell struct {
	kind   Kind
	text   string
	number float64
	time   Time
}

func textCell(text string) cell { return cell{kind: Words, text: text} }

func (c *cell) String() string {
	switch {
	case c.kind == Words:
		return c.text
	case c.kind == Numbers:
		return strconv.FormatFloat(c.number, 'f', -1, 64)
	case c.kind == Times && c.time.Zoned:
		return c.time.Format(time.RFC3339Nano)
	case c.kind == Times:
		return c.time.Format("2006-01-02 15:04:05.999999999")
	}
	return ""
}

func (c *cell) missing() bool {
	return c.kind == Empty || c.kind == Words && isMissing(c.text) || c.kind == Numbers && math.IsNaN(c.number)
}

func isMissing(text string) bool {
	if len(text) > len("missing") || text != "" && isDigit(text[len(text)-1]) {
		return false
	}
	var lower [len("missing")]byte
	for i := range len(text) {
		lower[i] = text[i]
		if 'A' <= text[i] && text[i] <= 'Z' {
			lower[i] += 'a' - 'A'
		}
	}
	switch string(lower[:len(text)]) {
	case "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "nat", "null", "(null)", "none", "nil", "missing",
		`\n`, "-", "--", "–", "—", ".", "?":
		return true
	}
	return false
}

// spelt returns the kind of value that a text spells.
func spelt(text string) Kind {
	if isMissing(text) {
		return Empty
	}
	if _, ok := scanNumber(text); ok {
		return Numbers
	}
	if _, ok := scanStamp(text); ok {
		return Times
	}
	if _, ok := parseClock(text); ok {
		return Clocks
	}
	return Words
}

// Quote quotes a value for a message, cutting it short if it is long.
func Quote(value string) string {
	const most = 60
	if len(value) > most {
		value = strings.ToValidUTF8(value[:most], "") + "…"
	}
	return strconv.Quote(value)
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }
