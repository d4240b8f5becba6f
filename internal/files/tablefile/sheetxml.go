package tablefile

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/switchbench/switchbench/internal/files/textfile"
)

// openXML returns a decoder of one part of a workbook.
func openXML(file *zip.File) (*xml.Decoder, error) {
	if file == nil {
		return nil, errors.New("a part of it is missing")
	}
	r, err := file.Open()
	if err != nil {
		return nil, err
	}
	d := xml.NewDecoder(r)
	d.CharsetReader = func(name string, raw io.Reader) (io.Reader, error) {
		stated, err := textfile.Encoding(name)
		return textfile.NewReader(raw, stated), err
	}
	return d, nil
}

func decodePart[T any](file *zip.File, into *T) error {
	d, err := openXML(file)
	if err != nil {
		return err
	}
	return d.Decode(into)
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value
		}
	}
	return ""
}

var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// innerText reads to the end of an element, and joins its value or its runs of text. Formulas and
// pronunciation guides are left out.
func innerText(d *xml.Decoder, element string) (string, error) {
	var text []byte
	wanted, guide := false, false
	for {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			return "", io.ErrUnexpectedEOF
		} else if err != nil {
			return "", err
		}
		switch t := token.(type) {
		case xml.StartElement:
			guide = guide || t.Name.Local == "rPh"
			wanted = !guide && (t.Name.Local == "v" || t.Name.Local == "t")
		case xml.CharData:
			if wanted {
				text = append(text, t...)
			}
		case xml.EndElement:
			wanted, guide = false, guide && t.Name.Local != "rPh"
			if t.Name.Local == element {
				return unescapeCharacters(string(text)), nil
			}
		}
	}
}

// unescapeCharacters undoes the _x000D_ with which a workbook writes a control character.
func unescapeCharacters(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapedCharacter.ReplaceAllStringFunc(text, func(code string) string {
		c, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(c))
	})
}

// readStrings returns the texts that a workbook's cells share.
func readStrings(file *zip.File) (texts []string, err error) {
	if file == nil {
		return nil, nil
	}
	d, err := openXML(file)
	for err == nil {
		var token xml.Token
		token, err = d.RawToken()
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
			var text string
			text, err = innerText(d, "si")
			texts = append(texts, text)
		}
	}
	if errors.Is(err, io.EOF) {
		return texts, nil
	}
	return nil, err
}
