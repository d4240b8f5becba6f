// Package version names this release of the program.
package version

// Number is the release's semantic version.
const Number = "1.1.0"
