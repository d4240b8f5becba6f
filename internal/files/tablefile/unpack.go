package tablefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip" // faster than the standard library's, and Parquet needs it anyway
)

// A packed file may unpack to maxRatio times its own size and, if it is streamed, freeStreamed more.
const (
	freeStreamed = 2 << 30
	maxRatio     = 100
)

var errSwollen = fmt.Errorf("the file unpacks to more than %d times its size; if that is right, unpack it first", maxRatio)

// stream returns the unpacked bytes from the start, allowing extra beyond the usual limit.
func (in *input) stream(extra int64) (io.Reader, error) {
	var r io.Reader = io.NewSectionReader(in.data, 0, in.size)
	limit := extra + maxRatio*in.size
	if in.member != nil {
		member, err := in.member.Open()
		if err != nil {
			return nil, damaged("zip", err)
		}
		r = &unpacker{member, "zip", limit}
	}
	if in.gzipped {
		z, err := gzip.NewReader(bufio.NewReaderSize(r, 64<<10))
		if err != nil {
			return nil, damaged("gzip", err)
		}
		r = &unpacker{z, "gzip", limit}
	}
	return r, nil
}

// An unpacker reads packed data, up to a limit.
type unpacker struct {
	r    io.Reader
	kind string
	left int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	if u.left < 0 {
		return 0, errSwollen
	}
	n, err := u.r.Read(p)
	u.left -= int64(n)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(u.kind, err)
	}
	return n, err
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

// unpack makes the unpacked bytes the input's data.
func (in *input) unpack() error {
	if in.member == nil && !in.gzipped {
		return nil
	}
	r, err := in.stream(0)
	if err != nil {
		return err
	}
	in.member, in.gzipped = nil, false
	return in.spool(r)
}
