package tablefile

import (
	"errors"
	"time"

	"golang.org/x/text/encoding"

	"github.com/switchbench/switchbench/internal/files/textfile"
)

// Options say what a file may leave open. All are optional.
type Options struct {
	Want      []string       // likely column names, which help to find the header row and the sheet
	Sheet     string         // the sheet of a workbook
	DateOrder string         // "dmy", "mdy" or "ymd"
	Decimal   string         // "point" or "comma"; "." and "," mean the same
	Encoding  string         // of text with no byte-order mark, such as "Windows-1251"
	Zone      *time.Location // says what an abbreviation such as CST stands for
	// KeepRagged lets the rows go on past one with too many or too few values. Check [Reader.Ragged] on each.
	KeepRagged bool
}

// settings are options that have been checked.
type settings struct {
	Options
	mark     byte
	order    dateOrder
	encoding encoding.Encoding
}

func (o Options) parse() (settings, error) {
	mark, markErr := parseDecimal(o.Decimal)
	order, orderErr := parseDateOrder(o.DateOrder)
	stated, encodingErr := textfile.Encoding(o.Encoding)
	return settings{o, mark, order, stated}, errors.Join(markErr, orderErr, encodingErr)
}
