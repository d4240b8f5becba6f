package tablefile

import (
	"bytes"
	"compress/gzip"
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
	// A gzip file may unpack to maxRatio times its own size and, if it is streamed, freeStreamed more.
	freeStreamed = 2 << 30
	maxRatio     = 100
)

var errEmpty = errors.New("the file is empty; it needs a header row and rows of data")

// An input is the bytes of a file, which can be read more than once.
type input struct {
	name    string
	data    io.ReaderAt
	size    int64
	gzipped bool
	files   []*os.File // to close
	scratch []string   // to remove
}

func openInput(path string, stdin io.Reader) (*input, error) {
	in := &input{name: path}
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

// stream returns the unpacked bytes from the start, allowing extra beyond the usual limit.
func (in *input) stream(extra int64) (io.Reader, error) {
	raw := io.NewSectionReader(in.data, 0, in.size)
	if !in.gzipped {
		return raw, nil
	}
	z, err := gzip.NewReader(raw)
	if err != nil {
		return nil, damaged("gzip", err)
	}
	return &unpacker{z, extra + maxRatio*in.size}, nil
}

// An unpacker reads gzip data, up to a limit.
type unpacker struct {
	z    *gzip.Reader
	left int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	if u.left < 0 {
		return 0, fmt.Errorf("the file unpacks to more than %d times its size; if that is right, unpack it first", maxRatio)
	}
	n, err := u.z.Read(p)
	u.left -= int64(n)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged("gzip", err)
	}
	return n, err
}

func damaged(kind string, cause error) error {
	return fmt.Errorf("the %s file is damaged or cut short (%w); copy or export it again", kind, cause)
}

// magic returns the first unpacked bytes.
func (in *input) magic() (string, error) {
	r, err := in.stream(0)
	if err != nil {
		return "", err
	}
	head, err := io.ReadAll(io.LimitReader(r, 8))
	return string(head), err
}

// format recognises the file by its first bytes.
func (in *input) format(o Options) (format, error) {
	magic, err := in.magic()
	if in.gzipped = strings.HasPrefix(magic, "\x1f\x8b"); in.gzipped {
		magic, err = in.magic()
	}
	if err != nil {
		return nil, err
	}
	isParquet, isZip := strings.HasPrefix(magic, "PAR1"), strings.HasPrefix(magic, "PK\x03\x04")
	if in.gzipped && (isParquet || isZip) { // these need random access
		if err := in.unpack(); err != nil {
			return nil, err
		}
	}
	switch {
	case isZip:
		return openWorkbook(in, o)
	case o.Sheet != "":
		return nil, errors.New("--sheet is for xlsx workbooks, and this is not one")
	case isParquet:
		return openParquet(in)
	case strings.HasPrefix(magic, "\xd0\xcf\x11\xe0"):
		return nil, errors.New("this is an old .xls workbook, or one with a password; save it as plain xlsx or CSV")
	}
	return openText(in, o.Want)
}

func (in *input) unpack() error {
	r, err := in.stream(0)
	if err != nil {
		return err
	}
	in.gzipped = false
	return in.spool(r)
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
