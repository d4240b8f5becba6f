package report

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/switchbench/switchbench/experiment"
)

// CheckFolder refuses a folder in which [Publish] would overwrite something that is not an earlier report.
func CheckFolder(dir string) error {
	if experiment.IsFolder(dir) {
		return nil
	}
	for _, name := range []string{"report.html", "table.md", "table.tex", "figures"} {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return fmt.Errorf("%s is not a results folder, and its %s would be overwritten; use another folder", dir, name)
		}
	}
	return nil
}
