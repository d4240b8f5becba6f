package tablefile

import (
	"archive/zip"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"
)

// A display is how a number format shows a cell, which is the only sign that its number is a time.
type display uint8

const (
	asNumber display = iota
	asDate
	asClock // a time of day, or a duration
)

// readStyles returns the display of each of a workbook's cell styles.
func readStyles(file *zip.File) ([]display, error) {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []numberFormat `xml:"numFmts>numFmt"`
		Cells   []numberFormat `xml:"cellXfs>xf"`
	}
	if file == nil {
		return nil, nil
	}
	if err := decodePart(file, &styles); err != nil {
		return nil, err
	}
	custom := map[int]display{}
	for _, f := range styles.Formats {
		custom[f.ID] = displayOfCode(f.Code)
	}
	displays := make([]display, len(styles.Cells))
	for i, style := range styles.Cells {
		d, ok := custom[style.ID]
		if !ok {
			d = displayOfID(style.ID)
		}
		displays[i] = d
	}
	return displays, nil
}

// displayOfID knows the built-in formats, those of East Asian and Thai editions included.
func displayOfID(id int) display {
	switch {
	case 18 <= id && id <= 21, id == 32, id == 33, 45 <= id && id <= 47, id == 75, id == 76, 78 <= id && id <= 80:
		return asClock
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 50 <= id && id <= 58, 71 <= id && id <= 81:
		return asDate
	}
	return asNumber
}

var (
	literalCode = regexp.MustCompile(`"[^"]*"|[\\_*].`)
	elapsedCode = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	otherCode   = regexp.MustCompile(`\[[^\]]*\]|general|standard`) // colours, conditions and currencies
)

// displayOfCode reads a format such as m/d h:mm or 0.0 "days".
func displayOfCode(code string) display {
	code = literalCode.ReplaceAllString(strings.ToLower(code), "")
	if elapsedCode.MatchString(code) {
		return asClock
	}
	code = otherCode.ReplaceAllString(code, "")
	switch {
	case strings.Contains(code, "#") || strings.HasPrefix(code, "0"): // any letters are a unit that was left unquoted
		return asNumber
	case strings.ContainsAny(code, "yd"):
		return asDate
	case strings.ContainsAny(code, "hs"):
		return asClock
	case strings.Contains(code, "m"):
		return asDate
	}
	return asNumber
}

// spell writes out the count of days that a sheet stores for a date, a time of day or a duration.
// The sheet's day 0 is shift days after Excel's.
func (d display) spell(days, shift float64) (text string, ok bool) {
	const longestElapsed, lastDate = 10_000, 3e6 // days
	switch {
	case d == asNumber || !(math.Abs(days) < lastDate):
		return "", false
	case d != asDate && math.Abs(days) < longestElapsed: // more is a date, of which only the time is shown
		return spellElapsed(days), true
	case days < 0:
		return "", false
	case days <= 1:
		return spellElapsed(days), true
	}
	return fromSerial(days, shift).Format(time.DateTime), true
}

// spellElapsed keeps a fraction of a second, unless it is so small that rounding left it.
func spellElapsed(days float64) string {
	sign, length := "", time.Duration(math.Round(math.Abs(days)*86400*100))*10*time.Millisecond
	if days < 0 {
		sign = "-"
	}
	return fmt.Sprintf("%s%02d:%s", sign, int64(length/time.Hour), time.Time{}.Add(length%time.Hour).Format("04:05.99"))
}
