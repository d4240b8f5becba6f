package tablefile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/switchbench/switchbench/internal/files/textfile"
)

const (
	maxInMemory = 16 << 20 // bytes of a pipe that are kept in memory; more goes to a temporary file
	maxSpooled  = 8 << 30  // bytes of a pipe
)

var (
	errEmpty    = errors.New("the file is empty; it needs a header row and rows of data")
	errNoSheets = errors.New("--sheet is for xlsx workbooks, and this is not one")
)

// An input is the bytes of a file, which can be read more than once.
type input struct {
	name    string
	data    io.ReaderAt
	size    int64
	folder  bool       // the name is that of a folder, and there are no bytes
	zipped  bool       // the contents are, or were unpacked from, a member of a zip archive
	member  *zip.File  // the contents, if they are still in the archive
	gzipped bool       // the contents are to be unpacked
	files   []*os.File // to close
	scratch []string   // to remove
}

func openInput(path string, stdin io.Reader) (*input, error) {
	in := &input{name: path, folder: path != "-" && isFolder(path)}
	if in.folder {
		return in, nil
	}
	if path == "-" {
		if stdin == nil {
			return nil, errors.New(`standard input ("-") cannot be used here; name a file`)
		}
		in.name = "standard input"
	} else {
		f, err := textfile.Open(path)
		if err != nil {
			return nil, err
		}
		in.files, stdin = append(in.files, f), f
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			in.data, in.size = f, info.Size()
			return in, nil
		}
	}
	if err := in.spool(stdin); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", in.name, err), in.close())
	}
	return in, nil
}

// spool makes the rest of r the input's data.
func (in *input) spool(r io.Reader) error {
	head, err := io.ReadAll(io.LimitReader(r, maxInMemory))
	if err != nil || len(head) < maxInMemory {
		in.data, in.size = bytes.NewReader(head), int64(len(head))
		return err
	}
	if bytes.Count(head, []byte{0}) == len(head) {
		return textfile.ErrBinary
	}
	f, err := os.CreateTemp("", "switchbench-*")
	if err != nil {
		return err
	}
	in.files = append(in.files, f)
	if os.Remove(f.Name()) != nil { // Windows cannot remove an open file
		in.scratch = append(in.scratch, f.Name())
	}
	in.data = f
	in.size, err = io.Copy(f, io.MultiReader(bytes.NewReader(head), io.LimitReader(r, maxSpooled)))
	if in.size > maxSpooled {
		return fmt.Errorf("a pipe may carry at most %s; name a file instead", textfile.Size(maxSpooled))
	}
	return err
}

func (in *input) close() error {
	var err error
	for _, f := range in.files {
		err = errors.Join(err, f.Close())
	}
	for _, name := range in.scratch {
		err = errors.Join(err, os.Remove(name))
	}
	in.files, in.scratch = nil, nil
	return err
}

func damaged(kind string, cause error) error {
	return fmt.Errorf("the %s file is damaged or cut short (%w); copy or export it again", kind, cause)
}

// format recognises the file by its first bytes.
func (in *input) format(s settings) (format, error) {
	if in.folder && s.Sheet != "" {
		return nil, errNoSheets
	} else if in.folder {
		return openFolder(os.DirFS(in.name), in.name)
	}
	magic, err := in.magic()
	if err == nil && strings.HasPrefix(magic, "\x1f\x8b") {
		in.gzipped = true
		magic, err = in.magic()
	}
	if err != nil {
		return nil, err
	}
	isParquet, isZip := strings.HasPrefix(magic, "PAR1"), strings.HasPrefix(magic, "PK\x03\x04")
	if isParquet || isZip { // these need random access
		if err := in.unpack(); err != nil {
			return nil, err
		}
	}
	switch {
	case isZip:
		return openArchive(in, s)
	case s.Sheet != "":
		return nil, errNoSheets
	case isParquet:
		p, err := openParquet(in)
		if err != nil {
			return nil, err
		}
		return p, nil
	}
	if err := refuseByMagic(magic); err != nil {
		return nil, err
	}
	return openText(in, s)
}

// refuseByMagic names the formats that people bring and that are not read.
func refuseByMagic(magic string) error {
	if strings.HasPrefix(magic, "PARE") && strings.ContainsFunc(magic, func(c rune) bool { return c < '\t' || c == 0x15 }) {
		return errEncrypted
	}
	for _, known := range [][2]string{
		{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password; save it as plain xlsx or CSV"},
		{"ARROW1", "an Arrow or Feather file; export it as Parquet or CSV"},
		{"Obj\x01", "an Avro file; export it as Parquet or CSV"},
		{"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or use gzip or zip"},
		{"\xfd7zXZ", "packed with xz; unpack it, or use gzip or zip"},
		{"7z\xbc\xaf", "packed with 7-Zip; unpack it, or use gzip or zip"},
		{"BZh91AY", "packed with bzip2; unpack it, or use gzip or zip"},
	} {
		if strings.HasPrefix(magic, known[0]) {
			return errors.New("this is " + known[1])
		}
	}
	return nil
}

// shielded runs f, and turns a panic in a library that is decoding a damaged file into an error.
func shielded(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return f()
}
