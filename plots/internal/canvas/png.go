package canvas

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"math"
	"slices"
)

const maxPixels = 12e6 // a larger page gets a lower resolution, which bounds memory

// PNG encodes the drawing at some dots per inch, or fewer where that would
// exceed 12 million pixels.
//
// It does not use image/png, which cannot record the resolution and spends most
// of its time trying five filters on every row.
func (c *Canvas) PNG(dpi int) ([]byte, error) {
	dpi = min(dpi, int(math.Sqrt(maxPixels/(c.Width.Dots(1)*c.Height.Dots(1)))))
	img := c.image(dpi)
	data, err := deflate(img)
	if err != nil {
		return nil, fmt.Errorf("encoding PNG: %w", err)
	}
	pair := func(x, y int, rest ...byte) []byte {
		return append(binary.BigEndian.AppendUint64(nil, uint64(x)<<32|uint64(y)), rest...)
	}
	const bitDepth, trueColour, perMetre = 8, 2, 1
	density := int(math.Round(float64(dpi) / 0.0254))
	out := []byte("\x89PNG\r\n\x1a\n")
	out = appendChunk(out, "IHDR", pair(img.Rect.Dx(), img.Rect.Dy(), bitDepth, trueColour, 0, 0, 0))
	out = appendChunk(out, "pHYs", pair(density, density, perMetre))
	out = appendChunk(out, "IDAT", data)
	return appendChunk(out, "IEND", nil), nil
}

// deflate compresses each row's difference from the row above: PNG's Up filter.
func deflate(img *image.RGBA) ([]byte, error) {
	var out bytes.Buffer
	z, err := zlib.NewWriterLevel(&out, 2)
	if err != nil {
		return nil, err
	}
	const upFilter = 2
	above, line := make([]byte, img.Stride), make([]byte, 1+3*img.Rect.Dx())
	line[0] = upFilter
	for row := range slices.Chunk(img.Pix, img.Stride) {
		for from, to := 0, 1; to < len(line); from, to = from+4, to+3 { // without alpha
			now, was, change := row[from:from+3], above[from:from+3], line[to:to+3]
			change[0], change[1], change[2] = now[0]-was[0], now[1]-was[1], now[2]-was[2]
		}
		if _, err := z.Write(line); err != nil {
			return nil, err
		}
		above = row
	}
	err = z.Close()
	return out.Bytes(), err
}

func appendChunk(out []byte, kind string, data []byte) []byte {
	out = binary.BigEndian.AppendUint32(out, uint32(len(data)))
	start := len(out)
	out = append(append(out, kind...), data...)
	return binary.BigEndian.AppendUint32(out, crc32.ChecksumIEEE(out[start:]))
}
