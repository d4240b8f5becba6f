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

// Read visits the whole records in a file, passing over torn and damaged ones. A missing file has no records.
func Read[R any](path string, visit func(R) error) error {
	f, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer f.Close()
	r := bufio.NewReader(f)
	for number := 1; ; number++ {
		line, err := r.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		sum, data, _ := bytes.Cut(bytes.TrimRight(line, "\r\n"), []byte(" "))
		var record R
		if string(sum) != checksum(data) || json.Unmarshal(data, &record) != nil {
			continue
		}
		if err := visit(record); err != nil {
			return fmt.Errorf("%s, line %d: %w", path, number, err)
		}
	}
}

// Continue opens a file to add records. It must be new, or end with a whole line.
func Continue(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o666)
}

func checksum(data []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(data)) }
