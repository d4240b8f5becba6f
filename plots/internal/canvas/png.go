package canvas

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image/png"
	"math"
	"slices"
)

const maxPixels = 12e6 // a larger page gets a lower resolution, which bounds memory

// PNG encodes the drawing at some dots per inch, or fewer where that would
// exceed 12 million pixels.
func (c *Canvas) PNG(dpi int) ([]byte, error) {
	dpi = min(dpi, int(math.Sqrt(maxPixels/(c.Width.Dots(1)*c.Height.Dots(1)))))
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	if err := encoder.Encode(&out, c.image(dpi)); err != nil {
		return nil, fmt.Errorf("encoding PNG: %w", err)
	}
	const afterHeader = 33
	return slices.Insert(out.Bytes(), afterHeader, resolution(dpi)...), nil
}

// resolution returns the chunk by which a document knows the image's size in
// inches. image/png does not write it.
func resolution(dpi int) []byte {
	const length, inMetres = 9, 1
	perMetre := uint32(math.Round(float64(dpi) / 0.0254))
	chunk := append(binary.BigEndian.AppendUint32(nil, length), "pHYs"...)
	chunk = append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(chunk, perMetre), perMetre), inMetres)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}
