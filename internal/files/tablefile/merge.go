package tablefile

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
)

// A merge is a cell that spans several rows of a sheet. Only its first stores the value, which holds for them all.
// One that spans only columns is a title or a heading, and stays in its first.
type merge struct {
	name             string
	col, first, last int
	text             string
	number           float64
}

var mergeTag = regexp.MustCompile(`^(?:\w+:)?mergeCell\s[^>]*?\bref\s*=\s*["']((\w+):(\w+))`)

// readMerges returns the merges of a sheet, from the top. They are listed after all the rows, so it skims
// the tags without parsing them.
func readMerges(file *zip.File) ([]merge, error) {
	r, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var merges []merge
	for tags := bufio.NewReaderSize(r, 64<<10); err == nil || errors.Is(err, bufio.ErrBufferFull); {
		var tag []byte
		tag, err = tags.ReadSlice('<')
		if !bytes.Contains(tag, []byte("mergeCell")) {
			continue
		}
		if found := mergeTag.FindSubmatch(tag); found != nil {
			col, first := cellPosition(string(found[2]))
			_, last := cellPosition(string(found[3]))
			if col >= 0 && first > 0 && last > first {
				merges = append(merges, merge{name: string(found[1]), col: col, first: first, last: last})
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	slices.SortStableFunc(merges, func(a, b merge) int { return a.first - b.first })
	return merges, nil
}

// A mergeFiller repeats the values of merges down the rows of one pass.
type mergeFiller struct {
	waiting []merge
	open    map[int]merge // by column
	example string        // the name of one that has been repeated
}

// fill must be given every row, in order.
func (m *mergeFiller) fill(rec *record) {
	blank := rec.width() == 0 // such a row lies under a tall title
	for col, open := range m.open {
		if !blank {
			rec.set(col, open.text, open.number)
			if m.example == "" || open.name < m.example {
				m.example = open.name
			}
		}
		if open.last <= rec.line {
			delete(m.open, col)
		}
	}
	for ; len(m.waiting) > 0 && m.waiting[0].first <= rec.line; m.waiting = m.waiting[1:] {
		next := m.waiting[0]
		if next.col >= len(rec.cells) || rec.cells[next.col] == "" {
			continue
		}
		if m.open == nil {
			m.open = map[int]merge{}
		}
		next.text, next.number = rec.cells[next.col], rec.numbers[next.col]
		m.open[next.col] = next
	}
}

func (m *mergeFiller) notes() []string {
	if m.example == "" {
		return nil
	}
	return []string{fmt.Sprintf("a merged cell, such as %s, gives its value to every row that it spans", m.example)}
}
