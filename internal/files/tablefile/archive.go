package tablefile

import (
	"archive/zip"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
)

// openArchive opens a zip archive: a workbook, a folder of Parquet files, or one table beside any files
// that are plainly not tables.
func openArchive(in *input, s settings) (format, error) {
	archive, err := zip.NewReader(in.data, in.size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written under the members' names
		return nil, damaged("zip or xlsx", err)
	}
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == name })
	}
	switch {
	case has("[Content_Types].xml"):
		return openWorkbook(archive, s)
	case has("mimetype") || has("Index/Document.iwa"):
		return nil, errors.New("this is an OpenDocument or Numbers file; save it as xlsx or CSV")
	case in.zipped:
		return nil, errors.New("this is a zip archive within another; unpack it")
	}
	members, err := tablesIn(archive)
	if err != nil {
		return nil, err
	}
	if len(members) > 1 || hasExtension(members[0].Name, ".parquet") {
		return openFolder(archive, in.name)
	}
	in.zipped, in.member = true, members[0]
	return in.format(s)
}

// tablesIn returns the one member that may be a table, or else several Parquet files.
func tablesIn(archive *zip.Reader) ([]*zip.File, error) {
	members := slices.DeleteFunc(slices.Clone(archive.File), func(f *zip.File) bool {
		return f.FileInfo().IsDir() || slices.ContainsFunc(strings.Split(f.Name, "/"), isHidden)
	})
	tables := slices.DeleteFunc(slices.Clone(members), func(f *zip.File) bool {
		return !hasExtension(f.Name, ".csv", ".tsv", ".xlsx", ".gz", ".parquet")
	})
	if len(tables) == 0 {
		tables = members
	}
	var names []string
	parts := true
	for _, f := range tables {
		const encrypted = 1
		switch {
		case f.Flags&encrypted != 0:
			return nil, errors.New("the zip archive has a password; unpack it first")
		case f.Method != zip.Store && f.Method != zip.Deflate:
			return nil, errors.New("the zip archive is packed by a method other than deflate; unpack it first")
		case f.UncompressedSize64 > freeStreamed+maxRatio*f.CompressedSize64:
			return nil, errSwollen
		}
		names = append(names, f.Name)
		parts = parts && hasExtension(f.Name, ".parquet")
	}
	switch {
	case len(tables) == 0:
		return nil, errors.New("the zip archive holds no table")
	case len(tables) > 1 && !parts:
		return nil, fmt.Errorf("the zip archive holds %s; unpack it, and name one file", quoteSome(names))
	}
	return tables, nil
}

func hasExtension(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(path.Ext(name)))
}

// quoteSome lists the first few of some names.
func quoteSome(names []string) string {
	const most = 4
	var quoted []string
	for _, name := range names[:min(most, len(names))] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}
