// Package journal keeps records in a file that survives a crash at any byte. Each line is a CRC-32
// in eight hexadecimal digits, a space, and the JSON that it sums.
package journal

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
)

// Write writes one record, in a single call to w.
func Write[R any](w io.Writer, record R) error {
	data, err := json.Marshal(record)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s %s\n", checksum(data), data)
	return err
}

// Read visits the whole records in a file, passing over torn and damaged ones. It returns the length
// of the file up to the end of its last line. A missing file has no records.
func Read[R any](path string, visit func(R) error) (length int64, err error) {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	defer f.Close()
	r := bufio.NewReader(f)
	for number := 1; ; number++ {
		line, err := r.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return length, nil
		} else if err != nil {
			return 0, err
		}
		length += int64(len(line))
		sum, data, _ := bytes.Cut(bytes.TrimRight(line, "\r\n"), []byte(" "))
		var record R
		if string(sum) != checksum(data) || json.Unmarshal(data, &record) != nil {
			continue
		}
		if err := visit(record); err != nil {
			return 0, fmt.Errorf("%s, line %d: %w", path, number, err)
		}
	}
}

// Continue opens a file to add records after the length that [Read] returned.
func Continue(path string, length int64) (*os.File, error) {
	f, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		return nil, err
	}
	if err = f.Truncate(length); err == nil {
		_, err = f.Seek(length, io.SeekStart)
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

func checksum(data []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(data)) }
