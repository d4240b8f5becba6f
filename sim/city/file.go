package city

import (
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/switchbench/switchbench/internal/files/atomicfile"
)

// A city file is gzip around two lines of JSON: a header, and then the City.
const (
	formatName    = "switchbench-city"
	formatVersion = 1
	maxFileBytes  = 256 << 20 // once decompressed
	maxHeadBytes  = 1 << 10
)

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

var errNotCity = errors.New("not a city file; make one with switchbench calibrate")

// Load reads a city that [City.Save] wrote. It refuses a file that is damaged or of a newer format.
func Load(path string) (*City, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	c, err := decode(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

func decode(r io.Reader) (*City, error) {
	unzipped, err := gzip.NewReader(r)
	if err != nil {
		return nil, errNotCity
	}
	limited := &io.LimitedReader{R: unzipped, N: maxHeadBytes}
	first := json.NewDecoder(limited)
	var head header
	switch err := first.Decode(&head); {
	case err != nil || head.Format != formatName || head.Version < 1:
		return nil, errNotCity
	case head.Version > formatVersion:
		return nil, fmt.Errorf("the city has format version %d, and this program reads up to %d; upgrade switchbench",
			head.Version, formatVersion)
	}
	limited.N = maxFileBytes
	c, err := decodeBody(io.MultiReader(first.Buffered(), limited))
	switch {
	case limited.N == 0:
		return nil, fmt.Errorf("the city is over the limit of %d MB; calibrate it again", maxFileBytes>>20)
	case err != nil:
		return nil, fmt.Errorf("the city is damaged (%w); copy or calibrate it again", err)
	}
	return c, nil
}

func decodeBody(r io.Reader) (*City, error) {
	decoder, c := json.NewDecoder(r), new(City)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(c); err != nil {
		return nil, err
	}
	// Reading to the end makes gzip verify its checksum.
	switch _, err := decoder.Token(); {
	case err == nil:
		return nil, errors.New("more follows its end")
	case !errors.Is(err, io.EOF):
		return nil, err
	}
	return c, c.validate()
}

// Save writes the city to one file. It replaces any file at that path, and only once the new one is whole.
func (c *City) Save(path string) error {
	if err := c.validate(); err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	return atomicfile.Write(path, c.encode)
}

func (c *City) encode(w io.Writer) error {
	zipped := gzip.NewWriter(w)
	encoder := json.NewEncoder(zipped)
	if err := encoder.Encode(header{formatName, formatVersion}); err != nil {
		return err
	}
	if err := encoder.Encode(c); err != nil {
		return err
	}
	return zipped.Close()
}
