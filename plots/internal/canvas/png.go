package canvas

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
)

const (
	fullDPI   = 200
	maxPixels = 12e6 // a larger page gets a lower resolution, which bounds memory
)

// PNG encodes the drawing as a PNG of 200 dots per inch, or fewer where that
// would exceed 12 million pixels.
//
// It does not use image/png, which cannot record the resolution and spends most
// of its time trying five filters on every row.
func (c *Canvas) PNG() ([]byte, error) {
	dpi := min(fullDPI, math.Sqrt(maxPixels/(c.Width.Dots(1)*c.Height.Dots(1))))
	b, err := c.rasterise(dpi)
	if err != nil {
		return nil, err
	}
	data, err := b.deflate()
	if err != nil {
		return nil, fmt.Errorf("encoding PNG: %w", err)
	}
	pair := func(x, y int, rest ...byte) []byte {
		return append(binary.BigEndian.AppendUint64(nil, uint64(x)<<32|uint64(y)), rest...)
	}
	const bitDepth, trueColour, perMetre = 8, 2, 1
	density := int(math.Round(dpi / 0.0254))
	out := []byte("\x89PNG\r\n\x1a\n")
	out = appendChunk(out, "IHDR", pair(b.size.X, b.size.Y, bitDepth, trueColour, 0, 0, 0))
	out = appendChunk(out, "pHYs", pair(density, density, perMetre))
	out = appendChunk(out, "IDAT", data)
	return appendChunk(out, "IEND", nil), nil
}

// deflate compresses each row's difference from the row above: PNG's Up filter.
func (b *bitmap) deflate() ([]byte, error) {
	var out bytes.Buffer
	z, err := zlib.NewWriterLevel(&out, 2)
	if err != nil {
		return nil, err
	}
	const upFilter = 2
	stride := 3 * b.size.X
	above, line := make([]byte, stride), make([]byte, 1+stride)
	line[0] = upFilter
	for y := range b.size.Y {
		row := b.pix[y*stride : (y+1)*stride]
		for i, v := range row {
			line[1+i] = v - above[i]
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
