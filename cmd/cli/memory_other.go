//go:build !linux

package cli

// respectMemoryCap has no cap to find outside Linux. GOMEMLIMIT sets one anywhere.
func respectMemoryCap() {}
