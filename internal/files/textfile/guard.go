package textfile

import "strings"

// Guard keeps a user's text from being run as a formula when a CSV file is opened in a spreadsheet,
// by putting an apostrophe before it. Do not guard numbers.
func Guard(text string) string {
	if risky(text) {
		return "'" + text
	}
	return text
}

// Unguard takes off the apostrophe that [Guard] added.
func Unguard(text string) string {
	if rest, ok := strings.CutPrefix(text, "'"); ok && risky(rest) {
		return rest
	}
	return text
}

// risky reports whether text starts like a formula, or like a guarded one.
func risky(text string) bool {
	text = strings.TrimLeft(text, "' \n")
	return text != "" && strings.IndexByte("=+-@\t\r", text[0]) >= 0
}
