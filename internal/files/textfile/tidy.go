package textfile

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// A tidier mends line ends, reads any byte that is not UTF-8 as Windows-1252, and drops byte-order marks
// and the DOS end-of-file mark.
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
	i := 0
	for i < len(src) {
		if i+8 <= len(src) && allPrintable(binary.LittleEndian.Uint64(src[i:])) {
			i += 8
			continue
		}
		for end := min(i+8, len(src)); i < end; i++ {
			if b := src[i]; b >= utf8.RuneSelf || b < ' ' && b != '\n' && b != '\t' {
				return i
			}
		}
	}
	return i
}

// allPrintable reports whether eight bytes all lie from 0x20 to 0x7f. Taking 0x20 from a lesser one sets its top bit.
func allPrintable(eight uint64) bool {
	return (eight|(eight-0x2020202020202020))&0x8080808080808080 == 0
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
