package tablefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"
)

// maxEntries is the most files and subfolders in a folder that is read as a table.
const maxEntries = 200_000

var errChanged = errors.New("the file changed while it was being read; try again once it is complete")

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// isHidden reports whether a name is a writer's bookkeeping, such as _SUCCESS, .part-0.crc or __MACOSX.
func isHidden(name string) bool {
	if strings.Contains(name, "=") && name[0] != '.' || name == "." {
		return false
	}
	return strings.HasPrefix(name, "_") || strings.HasPrefix(name, ".") || strings.HasSuffix(name, ".crc")
}

// listParts returns the Parquet files under a folder in the order of their names, and the other files.
func listParts(files fs.FS) (parts, others []string, err error) {
	entries := 0
	err = fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		entries++
		switch base := path.Base(name); {
		case err != nil:
			return err
		case entries > maxEntries:
			return fmt.Errorf("this is a folder of more than %d files; name a file", maxEntries)
		case base == "_delta_log" || base == ".hoodie" || strings.HasSuffix(base, ".metadata.json"):
			return errors.New("this is a Delta, Hudi or Iceberg table, whose folder also holds rows that were deleted; export it as plain Parquet")
		case isHidden(base) && entry.IsDir():
			return fs.SkipDir
		case isHidden(base) || entry.IsDir():
			return nil
		}
		isPart, err := isParquet(files, name)
		if isPart {
			parts = append(parts, name)
		} else {
			others = append(others, name)
		}
		return err
	})
	if err == nil && len(parts) == 0 {
		err = errors.New("this is a folder with no Parquet files; name a file")
	}
	slices.SortStableFunc(parts, compareNaturally)
	return parts, others, err
}

// isParquet goes by a file's extension, so that a damaged part is not passed over, or else by its first bytes.
func isParquet(files fs.FS, name string) (bool, error) {
	if hasExtension(name, ".parquet") {
		return true, nil
	}
	if info, err := fs.Stat(files, name); err != nil || !info.Mode().IsRegular() {
		return false, err
	}
	f, err := files.Open(name)
	if err != nil {
		return false, err
	}
	defer f.Close()
	magic, err := io.ReadAll(io.LimitReader(f, 4))
	return string(magic) == "PAR1", err
}

// compareNaturally orders names by their text, but runs of digits by their value: part-2 before part-10.
func compareNaturally(a, b string) int {
	for a != "" && b != "" {
		m, n := leadingDigits(a), leadingDigits(b)
		if m == 0 || n == 0 {
			m, n = 1, 1
		}
		x, y := strings.TrimLeft(a[:m-1], "0")+a[m-1:m], strings.TrimLeft(b[:n-1], "0")+b[n-1:n]
		if order := cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y)); order != 0 {
			return order
		}
		a, b = a[m:], b[n:]
	}
	return cmp.Compare(a, b)
}

type partition struct{ key, value string }

// partitions returns what the key=value folders above a part say of all its rows, as Hive writes them.
func partitions(name string) (pairs []partition) {
	for folder := range strings.SplitSeq(path.Dir(name), "/") {
		key, value, ok := strings.Cut(folder, "=")
		if !ok || key == "" {
			continue
		}
		if value == "__HIVE_DEFAULT_PARTITION__" {
			value = ""
		}
		pairs = append(pairs, partition{unescape(key), trim(unescape(value))})
	}
	return pairs
}

func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// openPart opens one part. The caller closes the input.
func openPart(files fs.FS, name string) (*parquetFile, *input, error) {
	in, err := partInput(files, name)
	if err != nil {
		return nil, nil, partError{name, err}
	}
	p, err := openParquet(in)
	if err != nil {
		return nil, nil, partError{name, errors.Join(err, in.close())}
	}
	return p, in, nil
}

func partInput(files fs.FS, name string) (*input, error) {
	info, err := fs.Stat(files, name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("this is not an ordinary file")
	}
	f, err := files.Open(name)
	if err != nil {
		return nil, err
	}
	if file, ok := f.(*os.File); ok {
		return &input{data: file, size: info.Size(), files: []*os.File{file}}, nil
	}
	defer f.Close()
	in := &input{}
	if err := in.spool(f); err != nil { // a member of an archive allows no random access
		return nil, errors.Join(err, in.close())
	}
	return in, nil
}

// HashFolder writes to a hash all that decides the table in a folder: the bytes of its parts, in order, and
// their key=value folders. The parts' own names, which Spark makes anew on every run, do not count.
func HashFolder(hash io.Writer, folder string) error {
	files := os.DirFS(folder)
	parts, _, err := listParts(files)
	if err != nil {
		return fmt.Errorf("%s: %w", folder, err)
	}
	for _, name := range parts {
		in, err := partInput(files, name)
		if err == nil {
			fmt.Fprintf(hash, "%q %d\n", partitions(name), in.size)
			_, err = io.Copy(hash, io.NewSectionReader(in.data, 0, in.size))
			err = errors.Join(err, in.close())
		}
		if err != nil {
			return fmt.Errorf("%s: %w", folder, partError{name, err})
		}
	}
	return nil
}
