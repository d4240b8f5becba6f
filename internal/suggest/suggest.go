// Package suggest suggests the valid name that a mistyped one was meant to be.
package suggest

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// maxListed is the most names that a hint lists.
const maxListed = 40

// Hint returns a remedy such as `did you mean "drivers"? (choose from orders, drivers)`. If no valid name
// is near, it only lists them.
func Hint(name string, valid []string) string {
	if len(valid) == 0 {
		return "there is nothing to choose from"
	}
	list := strings.Join(valid[:min(len(valid), maxListed)], ", ")
	if len(valid) > maxListed {
		list += ", …"
	}
	meant, found := nearest(name, valid)
	if !found {
		return "choose from " + list
	}
	return fmt.Sprintf("did you mean %q? (choose from %s)", meant, list)
}

// nearest returns the first of the near names that are fewest edits away, ignoring letter case. A name is
// near if at most a third of it must change, or one letter of two; or if one of the two abridges the other.
func nearest(name string, valid []string) (best string, found bool) {
	typed := []rune(strings.ToLower(name))
	typed = typed[:min(len(typed), 200)]
	least := 0
	for _, v := range valid {
		candidate := []rune(strings.ToLower(v))
		edits, length := distance(typed, candidate), max(len(typed), len(candidate))
		isNear := 3*edits <= length || edits == 1 && length == 2 || abridges(typed, candidate) || abridges(candidate, typed)
		if isNear && (!found || edits < least) {
			best, least, found = v, edits, true
		}
	}
	return best, found
}

// abridges reports whether short, of three letters or more, starts long or one of its words.
func abridges(short, long []rune) bool {
	for i := 0; len(short) >= 3 && i+len(short) <= len(long); i++ {
		startsWord := i == 0 || !unicode.IsLetter(long[i-1])
		if startsWord && slices.Equal(long[i:i+len(short)], short) {
			return true
		}
	}
	return false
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
