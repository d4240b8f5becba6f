package tablefile

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"sort"
	"strings"
)

// A folder is the Parquet files under one folder, read as one table. It has every column that any of them
// has, and one for each key of its key=value subfolders. Only one file is open for each pass.
type folder struct {
	files   fs.FS
	name    string
	parts   []part
	names   []string
	remarks []string
}

// A part is one of those files.
type part struct {
	name   string // within the folder
	before int    // rows in the earlier parts
	// For each column of the table, stored is its column in this part or -1, and fixed its value if it is -1.
	stored []int
	fixed  map[int]*cell
}

// A partError is a fault in one part.
type partError struct {
	name  string
	cause error
}

func (e partError) Error() string { return e.name + ": " + e.cause.Error() }

func openFolder(files fs.FS, name string) (format, error) {
	names, skipped, err := listParts(files)
	if err != nil {
		return nil, err
	}
	f, rows := &folder{files: files, name: name}, 0
	for _, name := range names {
		p, in, err := openPart(files, name)
		if err != nil {
			return nil, err
		}
		_ = in.close()
		if p.file.NumRows() == 0 && len(names) > 1 {
			continue // a writer with no rows may not know their columns
		}
		if err := f.add(part{name: name, before: rows}, p.names); err != nil {
			return nil, err
		}
		rows += int(p.file.NumRows())
	}
	if len(f.parts) == 0 {
		return nil, errEmpty
	}
	f.describe(len(names), skipped)
	return f, nil
}

// add takes in a part, matching its columns to the table's by their names in any letter case.
func (f *folder) add(p part, columns []string) error {
	known := len(f.names)
	shared := 0
	for i, name := range columns {
		col := f.column(name, columns)
		if col < known {
			shared++
		}
		for len(p.stored) <= col {
			p.stored = append(p.stored, -1)
		}
		p.stored[col] = i
	}
	if len(f.parts) > 0 && 2*shared <= min(len(columns), f.parts[0].width()) {
		return fmt.Errorf("%s and %s have different columns, so they are not parts of one table; name one file, "+
			"or move the other out of the folder", Quote(f.parts[0].name), Quote(p.name))
	}
	for _, pair := range partitions(p.name) {
		if p.fixed == nil {
			p.fixed = map[int]*cell{}
		}
		p.fixed[f.column(pair.key, nil)] = new(textCell(pair.value))
	}
	f.parts = append(f.parts, p)
	if len(f.names) > maxColumns {
		return fmt.Errorf("there are more than %d columns", maxColumns)
	}
	return nil
}

// column returns the table's column for a name, adding one if need be. One that is exactly among the
// name's siblings is theirs.
func (f *folder) column(name string, siblings []string) int {
	col := slices.Index(f.names, name)
	if col < 0 {
		col = slices.IndexFunc(f.names, func(have string) bool { return strings.EqualFold(have, name) && !slices.Contains(siblings, have) })
	}
	if col < 0 {
		col, f.names = len(f.names), append(f.names, name)
	}
	return col
}

// source returns the part's own column for one of the table's, or -1.
func (p *part) source(col int) int {
	if col < len(p.stored) {
		return p.stored[col]
	}
	return -1
}

func (p *part) width() (n int) {
	for _, i := range p.stored {
		if i >= 0 {
			n++
		}
	}
	return n
}

// describe says how the parts were joined.
func (f *folder) describe(files int, skipped []string) {
	if files > 1 {
		f.remarks = append(f.remarks, fmt.Sprintf("read %d Parquet files as one table", files))
	}
	if len(skipped) > 0 {
		f.remarks = append(f.remarks, "skipped what is not Parquet: "+quoteSome(skipped))
	}
	var uneven []string
	for col, name := range f.names {
		if slices.ContainsFunc(f.parts, func(p part) bool { return p.source(col) < 0 && p.fixed[col] == nil }) {
			uneven = append(uneven, name)
		}
	}
	if len(uneven) > 0 {
		f.remarks = append(f.remarks, "some of the files lack "+quoteSome(uneven)+", so their rows have no value there")
	}
}

func (f *folder) columns() []string      { return f.names }
func (f *folder) delimiter() byte        { return 0 }
func (f *folder) start() (cursor, error) { return &folderCursor{folder: f}, nil }

// place names the file and the row within it, for a row of the whole table.
func (f *folder) place(row int) string {
	p := f.parts[sort.Search(len(f.parts)-1, func(i int) bool { return f.parts[i+1].before >= row })]
	return fmt.Sprintf("%s, row %d", filepath.Join(f.name, p.name), row-p.before)
}
