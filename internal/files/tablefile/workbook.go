package tablefile

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/internal/files/textfile"
	"github.com/switchbench/switchbench/internal/suggest"
)

// maxWorkbook is the most bytes to which a workbook may unpack.
const maxWorkbook = 512 << 20

// A workbook is what the sheets of an xlsx file share. It is read here, and not by a library, because those
// give a cell's number format and a sheet's merged cells only by holding the whole sheet in memory.
type workbook struct {
	files   map[string]*zip.File // by their names in lower case
	sheets  []sheet
	strings []string
	styles  []display
	shift   float64 // days from Excel's usual day 0 to this workbook's
}

// openWorkbook opens the sheet that was asked for, or else the one that best looks like the data.
func openWorkbook(archive *zip.Reader, o settings) (format, error) {
	book := &workbook{files: map[string]*zip.File{}}
	var size uint64
	for _, f := range archive.File {
		book.files[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
		size += min(f.UncompressedSize64, maxWorkbook+1)
	}
	switch {
	case size > maxWorkbook:
		return nil, fmt.Errorf("a workbook may be up to %s unpacked; save this one as CSV", textfile.Size(maxWorkbook))
	case book.files["xl/workbook.xml"] == nil:
		return nil, errors.New("this is an Office file, but not an xlsx workbook; save it as xlsx or CSV")
	}
	if err := book.load(); err != nil {
		return nil, damaged("xlsx", err)
	}
	g, err := chooseSheet(book.sheets, o)
	if err != nil {
		return nil, err
	}
	return g, nil
}

// load reads the list of sheets, and the styles and strings to which they refer.
func (b *workbook) load() error {
	var book struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := cmp.Or(decodePart(b.files["xl/workbook.xml"], &book), decodePart(b.files["xl/_rels/workbook.xml.rels"], &links)); err != nil {
		return err
	}
	if book.Properties.Date1904 {
		b.shift = 1462
	}
	worksheets := map[string]*zip.File{}
	for _, link := range links.All {
		var err error
		switch file := b.part(link.Target); path.Base(link.Type) {
		case "worksheet":
			worksheets[link.ID] = file
		case "styles":
			b.styles, err = readStyles(file)
		case "sharedStrings":
			b.strings, err = readStrings(file)
		}
		if err != nil {
			return err
		}
	}
	for _, s := range book.Sheets {
		if file, ok := worksheets[s.Link]; ok {
			b.sheets = append(b.sheets, sheet{book: b, name: s.Name, file: file, hidden: s.State != "" && s.State != "visible"})
		}
	}
	return nil
}

// part returns the file to which the workbook links, or nil.
func (b *workbook) part(target string) *zip.File {
	name, absolute := strings.CutPrefix(strings.ToLower(target), "/")
	if !absolute {
		name = path.Join("xl", name)
	}
	return b.files[name]
}

// chooseSheet prefers visible sheets, then those with more of the wanted names, then those with more
// rows in their sample, then the first.
func chooseSheet(sheets []sheet, o settings) (*grid, error) {
	if len(sheets) == 0 {
		return nil, errEmpty
	}
	if o.Sheet != "" {
		var names []string
		for _, s := range sheets {
			names = append(names, s.name)
		}
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(trim(name), trim(o.Sheet)) })
		if i < 0 {
			return nil, fmt.Errorf("there is no sheet %q; %s", o.Sheet, suggest.Hint(o.Sheet, names))
		}
		sheets = sheets[i : i+1]
	}
	var best *grid
	var bestRank []int
	var failure error
	for _, s := range sheets {
		g := &grid{open: s.open, keepRagged: o.KeepRagged}
		rows, err := g.locateHeader(o.Want)
		if err != nil {
			failure = cmp.Or(failure, err)
			continue
		}
		rank := []int{min(rows, 1), 0, wanted(g.names, o.Want), min(rows, sampleRows/2)}
		if !s.hidden {
			rank[1] = 1
		}
		if len(sheets) > 1 {
			g.remarks = slices.Insert(g.remarks, 0, fmt.Sprintf("read sheet %q, one of %d; --sheet names another", s.name, len(sheets)))
		}
		if slices.Compare(rank, bestRank) > 0 {
			best, bestRank = g, rank
		}
	}
	if best == nil {
		return nil, failure
	}
	return best, nil
}
