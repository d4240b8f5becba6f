// Package textfile reads text as people's editors and spreadsheets save it, and hands it on as
// UTF-8 with LF line ends.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// ErrBinary reports data that is not text in any of the known encodings.
var ErrBinary = errors.New("the file is binary, or has NUL bytes in its text; save it as UTF-8 text")

// sniffLength is how many bytes are examined to find the encoding.
const sniffLength = 4096

// Decode converts data to UTF-8 with LF line ends, as a [Reader] does.
func Decode(data []byte) ([]byte, error) {
	return io.ReadAll(NewReader(bytes.NewReader(data), nil))
}

// A Reader converts text to UTF-8 with LF line ends. It knows UTF-16 with or without a byte-order mark
// and UTF-32 with one. Any other text that is not UTF-8 is read in the code page that makes the likeliest words of it.
// Reading fails with ErrBinary at a NUL, or if the text opens with many control characters.
type Reader struct {
	io.Reader
	guesser guesser
}

// NewReader returns a Reader of r. If stated is not nil, it is the encoding of text that has no byte-order mark.
func NewReader(r io.Reader, stated encoding.Encoding) *Reader {
	raw := bufio.NewReaderSize(r, 2*guessLength)
	text := &Reader{guesser: guesser{raw: raw}}
	head, err := raw.Peek(sniffLength)
	wide := wideEncoding(head)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		text.Reader = failed{err}
	case wide != nil:
		text.Reader = tidied(wide.NewDecoder().Reader(raw))
	case stated != nil && !bytes.HasPrefix(head, []byte("\uFEFF")):
		text.Reader = tidied(stated.NewDecoder().Reader(raw))
	case isBinary(head):
		text.Reader = failed{ErrBinary}
	default:
		text.Reader = tidied(&text.guesser)
	}
	return text
}

// Guess says which code page has been assumed so far, and which others would fit. It is empty for Unicode.
func (r *Reader) Guess() string { return r.guesser.remark }

func tidied(r io.Reader) io.Reader { return transform.NewReader(r, tidier{}) }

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
