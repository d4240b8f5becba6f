package benchmark

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/switchbench/switchbench/experiment"
)

// A part is one of a benchmark's results folders.
type part struct {
	// World is that whose baselines it holds, or empty if it holds added entries.
	World string `json:"world,omitempty"`
	// Folder lies within the benchmark's, and is written with slashes.
	Folder string `json:"folder"`
}

func (p part) path(dir string) string { return filepath.Join(dir, filepath.FromSlash(p.Folder)) }

// folderName returns NAME-HASH-REPLICATIONS. The hash covers all else that a results folder must keep to,
// and so leaves out the designs and the estimators.
func folderName(name string, suite int, study *experiment.Study) string {
	hash, replications := sha256.New(), 0
	for _, c := range study.Cells {
		fmt.Fprintln(hash, suite, c.Params, c.Seed, c.Days, c.EnvironmentID, c.OracleDays)
		replications += c.Replications
	}
	for _, c := range study.Cells {
		fmt.Fprintln(hash, float64(c.Replications)/float64(replications)) // so that the total fixes each cell's number
	}
	return fmt.Sprintf("%s-%.4x-%d", slug(name), hash.Sum(nil), replications)
}

// slug returns a name that any file system accepts.
func slug(name string) string {
	const longest = 40
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	letters := []rune(strings.Join(words, "-"))
	return string(letters[max(len(letters)-longest, 0):])
}

// inherit starts a new folder as a copy of the largest that differs from it only in having fewer
// replications, so that only the rest are computed.
func inherit(dir string, study *experiment.Study, shard experiment.Shard) error {
	if _, err := os.Lstat(dir); err == nil {
		return nil
	}
	parent, name := filepath.Split(dir)
	stem := name[:strings.LastIndex(name, "-")+1]
	siblings, _ := os.ReadDir(parent) // A new benchmark has none.
	source, most := "", 0
	for _, sibling := range siblings {
		count, isKin := strings.CutPrefix(sibling.Name(), stem)
		replications, _ := strconv.Atoi(count)
		if !isKin || replications <= most {
			continue
		}
		path := filepath.Join(parent, sibling.Name())
		if _, refusal := experiment.StageOf(study, shard, path); refusal == nil {
			source, most = path, replications
		}
	}
	if source == "" {
		return nil
	}
	partial := dir + ".partial"
	if err := os.RemoveAll(partial); err != nil {
		return err
	}
	if err := os.CopyFS(partial, os.DirFS(source)); err != nil {
		return err
	}
	return os.Rename(partial, dir)
}
