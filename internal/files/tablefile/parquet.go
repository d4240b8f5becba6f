package tablefile

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// A parquetFile offers the columns of a Parquet file that have one value a row.
type parquetFile struct {
	file   *parquet.File
	names  []string
	leaves []*parquet.Column
}

func openParquet(in *input) (format, error) {
	p := &parquetFile{}
	err := shielded(func() (err error) {
		if err := checkFooter(in.data, in.size); err != nil {
			return err
		}
		p.file, err = parquet.OpenFile(in.data, in.size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
		if err != nil {
			return err
		}
		p.addLeaves(p.file.Root())
		return checkRowCount(p.file)
	})
	if err != nil {
		return nil, damaged("Parquet", err)
	}
	if len(p.names) == 0 {
		return nil, errEmpty
	}
	return p, nil
}

func (p *parquetFile) addLeaves(group *parquet.Column) {
	for _, c := range group.Columns() {
		if !c.Leaf() {
			p.addLeaves(c)
		} else if c.MaxRepetitionLevel() == 0 {
			p.names = append(p.names, trim(strings.Join(c.Path(), ".")))
			p.leaves = append(p.leaves, c)
		}
	}
}

func (p *parquetFile) columns() []string { return p.names }
func (p *parquetFile) delimiter() byte   { return 0 }
func (p *parquetFile) close()            {}

func (p *parquetFile) start() (cursor, error) {
	return &parquetCursor{table: p, streams: make([]*valueStream, len(p.leaves))}, nil
}

// A parquetCursor decodes a column only once it is asked for, and then a page at a time.
type parquetCursor struct {
	table   *parquetFile
	streams []*valueStream
	row     int64 // from 1
	err     error
}

func (c *parquetCursor) line() int       { return int(c.row) }
func (c *parquetCursor) failure() error  { return c.err }
func (c *parquetCursor) notes() []string { return nil }

func (c *parquetCursor) next() bool {
	if c.err != nil || c.row >= c.table.file.NumRows() {
		return false
	}
	c.row++
	return true
}

func (c *parquetCursor) cell(col int) cell {
	if c.err != nil || c.row == 0 {
		return cell{}
	}
	s := c.streams[col]
	if s == nil {
		s = &valueStream{file: c.table.file, leaf: c.table.leaves[col]}
		c.streams[col] = s
	}
	for c.row > s.end {
		if err := shielded(s.refill); err != nil {
			c.err = damaged("Parquet", fmt.Errorf("column %q: %w", c.table.names[col], err))
			return cell{}
		}
	}
	v := s.values[len(s.values)-1-int(s.end-c.row)]
	if v.IsNull() {
		return cell{}
	}
	return s.convert(v)
}

func (c *parquetCursor) close() {
	for i, s := range c.streams {
		if s != nil && s.pages != nil {
			_ = s.pages.Close()
		}
		c.streams[i] = nil
	}
}

// A valueStream is a window on the values of one column.
type valueStream struct {
	file    *parquet.File
	leaf    *parquet.Column
	convert func(parquet.Value) cell
	pages   parquet.Pages
	page    parquet.Page
	reader  parquet.ValueReader
	values  []parquet.Value
	end     int64 // the row of the last of the values
}

// refill moves the window on.
func (s *valueStream) refill() (err error) {
	if s.pages == nil {
		if err := checkPages(s.file, s.leaf.Index()); err != nil {
			return err
		}
		s.pages, s.convert, s.values = s.leaf.Pages(), converter(s.leaf.Type()), make([]parquet.Value, 512)
	}
	if s.reader == nil {
		parquet.Release(s.page)
		if s.page, err = s.pages.ReadPage(); err != nil {
			return err
		}
		s.reader = s.page.Values()
	}
	n, err := s.reader.ReadValues(s.values[:cap(s.values)])
	s.values, s.end = s.values[:n], s.end+int64(n)
	switch {
	case errors.Is(err, io.EOF):
		s.reader = nil
		return nil
	case err == nil && n == 0:
		return io.ErrNoProgress
	}
	return err
}
