package tablefile

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	meta "github.com/parquet-go/parquet-go/format"

	"github.com/switchbench/switchbench/internal/files/textfile"
)

// The Parquet library allocates whatever sizes a file declares, so they are checked first.
const (
	maxFooter     = 256 << 20 // bytes
	maxPage       = 256 << 20 // bytes, unpacked
	maxPageValues = 1 << 26
)

// checkFooter walks the footer without storing it, which fails if a list in it is longer than the file.
func checkFooter(data io.ReaderAt, size int64) error {
	var tail [8]byte
	if _, err := data.ReadAt(tail[:], max(0, size-8)); err != nil || string(tail[4:]) != "PAR1" {
		return errors.New("its footer is missing")
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	if length > min(size-8, maxFooter) {
		return errors.New("its footer is too long")
	}
	footer := make([]byte, length)
	if _, err := data.ReadAt(footer, size-8-length); err != nil {
		return err
	}
	return thrift.NewDecoder(new(thrift.CompactProtocol).NewReaderFromBytes(footer)).Decode(&struct{}{})
}

func checkRowCount(file *parquet.File) error {
	var rows int64
	for _, group := range file.Metadata().RowGroups {
		rows += group.NumRows
	}
	if rows != file.NumRows() {
		return fmt.Errorf("it declares %d rows and holds %d", file.NumRows(), rows)
	}
	return nil
}

// checkSupport tells a sound column that cannot be decoded from a damaged one.
func checkSupport(file *parquet.File, column int) error {
	for _, group := range file.Metadata().RowGroups {
		if column < 0 || column >= len(group.Columns) {
			continue // damage, which reading will report
		}
		chunk := group.Columns[column].MetaData
		if chunk.Codec == meta.LZO || chunk.Codec == meta.Lz4 || chunk.Codec > meta.Lz4Raw {
			return fmt.Errorf("is compressed with %s, a codec that is not supported; write the file again with "+
				"Snappy, Zstandard, gzip, Brotli or LZ4_RAW", codecName(chunk.Codec))
		}
		if i := slices.IndexFunc(chunk.Encoding, func(e meta.Encoding) bool { return e > meta.ByteStreamSplit }); i >= 0 {
			return fmt.Errorf("uses Parquet's encoding number %d, which is not supported; write the file again with "+
				"the default encodings", chunk.Encoding[i])
		}
	}
	return nil
}

func codecName(codec meta.CompressionCodec) string {
	switch codec {
	case meta.LZO:
		return "LZO"
	case meta.Lz4:
		return "Hadoop's LZ4"
	}
	return fmt.Sprintf("number %d", codec)
}

// checkPages checks that the pages of a column are of a sensible size, and hold one value for each row.
func checkPages(file *parquet.File, column int) error {
	for _, group := range file.Metadata().RowGroups {
		chunk := group.Columns[column].MetaData
		start := cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset)
		pages := io.NewSectionReader(file, start, chunk.TotalCompressedSize)
		if group.NumRows == 0 {
			continue
		}
		values, err := countValues(pages)
		if err != nil {
			return err
		}
		if values != group.NumRows {
			return fmt.Errorf("%d values for %d rows", values, group.NumRows)
		}
	}
	return nil
}

func countValues(pages *io.SectionReader) (total int64, err error) {
	buffer := bufio.NewReader(nil)
	for offset := int64(0); offset < pages.Size(); {
		rest := io.NewSectionReader(pages, offset, pages.Size()-offset)
		buffer.Reset(rest)
		var h meta.PageHeader
		if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(buffer)).Decode(&h); err != nil {
			return 0, err
		}
		values := max(h.DataPageHeader.V.NumValues, h.DataPageHeaderV2.V.NumValues)
		if h.CompressedPageSize < 0 || max(h.CompressedPageSize, h.UncompressedPageSize) > maxPage ||
			max(values, h.DictionaryPageHeader.V.NumValues) > maxPageValues {
			return 0, fmt.Errorf("a page is larger than %s or %d values", textfile.Size(maxPage), maxPageValues)
		}
		total += int64(values)
		fetched, _ := rest.Seek(0, io.SeekCurrent)
		offset += fetched - int64(buffer.Buffered()) + int64(h.CompressedPageSize)
	}
	return total, nil
}
