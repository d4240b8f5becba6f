package tablefile

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// sampleRows is how many rows that are not blank are searched for the header.
const sampleRows = 100

// A record is a row of text, or of a sheet, before it is known to be data.
type record struct {
	line     int
	cells    []string
	numbers  []float64 // in a sheet, what each cell stores, or NaN if that is no number
	explicit bool      // a lone pair of quotes, which is a missing value and no blank line
}

// width returns the number of cells up to the last that is not empty.
func (r record) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

// A recordReader yields records, and then io.EOF. It may reuse their cells.
type recordReader interface {
	read() (record, error)
	notes() []string // what has been assumed so far
	close()
}

// readSample returns the first records that are not blank, and the fault, if any, that cut them short.
func readSample(records recordReader) ([]record, error) {
	defer records.close()
	var sample []record
	for len(sample) < sampleRows {
		rec, err := records.read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return sample, err
		}
		if rec.width() > 0 {
			rec.cells, rec.numbers = slices.Clone(rec.cells), nil
			sample = append(sample, rec)
		}
	}
	return sample, nil
}

// commonest returns the commonest measure of the records, and how many have it. The later wins a tie.
func commonest(sample []record, measure func(record) int) (value, count int) {
	counts := map[int]int{}
	for _, rec := range sample {
		m := measure(rec)
		if counts[m]++; counts[m] >= count {
			value, count = m, counts[m]
		}
	}
	return value, count
}

// findHeader returns the first of the records that look most like the names of the columns: words
// and not values, the wanted names among them, and one above each column of the data.
func findHeader(sample []record, want []string) (header record, found bool) {
	filled, _ := commonest(sample, record.width)
	fields, _ := commonest(sample, func(r record) int { return len(r.cells) })
	best := 0
	for i, rec := range sample {
		words, values := tally(rec.cells)
		if words <= 2*values || values > 0 && recurs(sample, i) {
			continue
		}
		score := -8 * (values + max(0, filled-words))
		if values == 0 {
			score += 6 * wanted(rec.cells, want)
		}
		if len(rec.cells) != fields {
			score -= 4
		}
		if i+1 < len(sample) && sample[i+1].line > rec.line+1 {
			score -= 2 // a title stands apart
		}
		_, valued := tally(sample[len(sample)-1].cells)
		if lead := rec.cells[0]; strings.HasPrefix(lead, "#") || words == 1 && valued > 0 && strings.Contains(lead, " ") {
			score--
		}
		if (!found || score > best) && !amidData(sample, i, filled) {
			header, best, found = rec, score, true
		}
	}
	return header, found
}

// tally counts the cells that spell words, and those that spell numbers or times.
func tally(cells []string) (words, values int) {
	for _, text := range cells {
		if kind := spelt(text); kind == Words {
			words++
		} else if kind != Empty {
			values++
		}
	}
	return words, values
}

// recurs reports whether one of a record's words is repeated in its column by a different record, as a
// label is and a name is not.
func recurs(sample []record, i int) bool {
	cells := sample[i].cells
	for _, other := range slices.Concat(sample[:i], sample[i+1:]) {
		if len(other.cells) != len(cells) || slices.Equal(other.cells, cells) {
			continue
		}
		for col, text := range cells {
			if text == other.cells[col] && spelt(text) == Words {
				return true
			}
		}
	}
	return false
}

// amidData reports whether a record is itself data, or lies below some, in a table of the given width.
// Rows of words and values above it may be a title's, such as "Exported,2024-01-31", if they are few.
func amidData(sample []record, i, width int) bool {
	mixed := 0
	for _, rec := range sample[:i] {
		if words, values := tally(rec.cells); values > 0 && rec.width() == width {
			if mixed++; words == 0 || mixed > len(sample)-i {
				return true
			}
		}
	}
	same := func(rec record) bool { return slices.Equal(rec.cells, sample[i].cells) }
	return i > 0 && width == 1 && (slices.ContainsFunc(sample[:i], same) || slices.ContainsFunc(sample[i+1:], same))
}

// wanted counts the wanted names among the cells.
func wanted(cells, want []string) (n int) {
	keys := map[string]bool{}
	for _, text := range cells {
		keys[Key(text)] = true
	}
	for _, name := range want {
		if key := Key(name); key != "" && keys[key] {
			keys[key] = false
			n++
		}
	}
	return n
}
