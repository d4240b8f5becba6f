// Package textfile reads text as people's editors and spreadsheets save it, and hands it on as
// UTF-8 with LF line ends.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// ErrBinary reports data that is not text in any of the known encodings.
var ErrBinary = errors.New("the file is binary, or has NUL bytes in its text; save it as UTF-8 text")

// sniffLength is how many bytes are examined to find the encoding.
const sniffLength = 4096

// Decode converts data to UTF-8 with LF line ends, as NewReader does.
func Decode(data []byte) ([]byte, error) {
	return io.ReadAll(NewReader(bytes.NewReader(data)))
}

// NewReader converts r to UTF-8 with LF line ends. It knows UTF-16 with or without a byte-order
// mark and UTF-32 with one, and takes any other byte that is not valid UTF-8 as Windows-1252.
// Reading fails with ErrBinary at a NUL, or if the text opens with many control characters.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(r, 16*sniffLength)
	head, err := buffered.Peek(sniffLength)
	if err != nil && !errors.Is(err, io.EOF) {
		return failed{err}
	}
	if wide := wideEncoding(head); wide != nil {
		return transform.NewReader(buffered, transform.Chain(wide.NewDecoder(), tidier{}))
	}
	if isBinary(head) {
		return failed{ErrBinary}
	}
	return transform.NewReader(buffered, tidier{})
}

type failed struct{ err error }

func (f failed) Read([]byte) (int, error) { return 0, f.err }

// wideEncoding returns the UTF-16 or UTF-32 encoding of a text that starts with head, or nil.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	unmarked := func(high int) bool { return zeros[high] > len(head)/8 && zeros[1-high] <= zeros[high]/16 }
	marked := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case marked("\xff\xfe\x00\x00"), marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case marked("\xff\xfe"), marked("\xfe\xff"), unmarked(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case unmarked(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if b < ' ' && (b < '\t' || b > '\r') {
			controls++
		}
	}
	return controls > 2+len(head)/20
}

// A tidier mends line ends and stray bytes, and drops byte-order marks and the DOS end-of-file mark.
type tidier struct{ transform.NopResetter }

func (tidier) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		n := copy(dst[written:], src[read:read+plainPrefix(src[read:])])
		written, read = written+n, read+n
		if read == len(src) {
			break
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if len(src)-read < utf8.UTFMax && !atEOF {
			return written, read, transform.ErrShortSrc
		}
		r, size := nextRune(src[read:])
		if r == 0 {
			return written, read, ErrBinary
		}
		if r != '\uFEFF' && r != '\x1a' {
			written += utf8.EncodeRune(dst[written:], r)
		}
		read += size
	}
	return written, read, nil
}

// plainPrefix returns how many leading bytes need no change.
func plainPrefix(src []byte) int {
	for i, b := range src {
		if b >= utf8.RuneSelf || b < ' ' && b != '\n' && b != '\t' {
			return i
		}
	}
	return len(src)
}

func nextRune(src []byte) (r rune, size int) {
	r, size = utf8.DecodeRune(src)
	switch {
	case r == utf8.RuneError && size == 1:
		return charmap.Windows1252.DecodeByte(src[0]), 1
	case r != '\r':
		return r, size
	case bytes.HasPrefix(src, []byte("\r\r\n")): // CRLF that was written through a text-mode stream
		return '\n', 3
	case bytes.HasPrefix(src, []byte("\r\n")):
		return '\n', 2
	}
	return '\n', 1
}
