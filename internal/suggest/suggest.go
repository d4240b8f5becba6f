// Package suggest suggests the valid name that a mistyped one was meant to be.
package suggest

import (
	"fmt"
	"strings"
)

// maxListed is the most names that a hint lists.
const maxListed = 40

// Hint returns a remedy such as `did you mean "drivers"? (choose from orders, drivers)`.
func Hint(name string, valid []string) string {
	if len(valid) == 0 {
		return "there is nothing to choose from"
	}
	list := strings.Join(valid[:min(len(valid), maxListed)], ", ")
	if len(valid) > maxListed {
		list += ", …"
	}
	return fmt.Sprintf("did you mean %q? (choose from %s)", nearest(name, valid), list)
}

// nearest returns the first of the valid names that are fewest edits away, ignoring letter case.
func nearest(name string, valid []string) string {
	typed := []rune(strings.ToLower(name))
	typed = typed[:min(len(typed), 200)]
	best, least := "", 0
	for i, v := range valid {
		if d := distance(typed, []rune(strings.ToLower(v))); i == 0 || d < least {
			best, least = v, d
		}
	}
	return best
}

// distance counts the insertions, deletions, substitutions and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

// Near reports whether one slip of the finger, or letter case, could turn a name into the valid one.
func Near(name, valid string) bool {
	return len(name) <= len(valid)+1 && distance([]rune(strings.ToLower(name)), []rune(strings.ToLower(valid))) <= 1
}
