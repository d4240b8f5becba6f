package configs

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"unicode"

	"github.com/switchbench/switchbench/configs/internal/sampledata"
	"github.com/switchbench/switchbench/internal/files/textfile"
	"github.com/switchbench/switchbench/internal/setting"
	"github.com/switchbench/switchbench/internal/suggest"
)

// A component is a decoded table that has a kind: the environment, a design or an estimator.
type component struct {
	kind, name         string
	defaults, settings any
	// section is the table with its defaults filled in, and id stands for all in it that affects results.
	section setting.Section
	id      string
}

// decodeComponent decodes a table. After an error the component is filled in as far as the error allows.
func decodeComponent(known *kinds, table setting.Table, defaultKind string, named bool) (p component, err error) {
	own, head := []string{"kind"}, setting.Table{}
	if named {
		own = append(own, "name")
	}
	for _, key := range own {
		if value, ok := table[key]; ok {
			head[key] = value
		}
	}
	header := struct{ Kind, Name string }{Kind: defaultKind}
	if err := setting.Decode(head, &header); err != nil {
		return p, err
	}
	if p.name = header.Name; header.Kind == "" {
		return p, missingKind(known, table)
	}
	if p.kind, p.defaults, err = known.find(header.Kind); err != nil {
		return p, &setting.Error{Key: "kind", Problem: err.Error()}
	}
	p.settings = setting.Copy(p.defaults)
	err = setting.Decode(table, p.settings, own...)
	const longestName = 200
	if p.name == "" {
		p.name = defaultName(p.kind, p.settings)
	} else if len(p.name) > longestName || strings.ContainsFunc(p.name, unicode.IsControl) {
		return p, &setting.Error{Key: "name", Problem: fmt.Sprintf("give one line of at most %d bytes", longestName)}
	}
	return p, err
}

func missingKind(known *kinds, table setting.Table) error {
	for key := range table {
		if suggest.Near(key, "kind") {
			return &setting.Error{Key: key, Problem: `unknown key; did you mean "kind"?`}
		}
	}
	return &setting.Error{Key: "kind", Problem: "the key is missing; choose from " + strings.Join(known.names, ", ")}
}

// within places an error under a table's key.
func within(key string, err error) error {
	var e *setting.Error
	if errors.As(err, &e) {
		return fmt.Errorf("%s.%w", key, err)
	}
	return fmt.Errorf("%s: %w", key, err)
}

// identify completes a decoded component, and makes its paths ready to open. A file counts towards the id
// by its contents, so that a study can move from one folder or machine to another.
func (b *builder) identify(p *component) error {
	err := setting.Files(p.settings, func(path string) (string, error) {
		if slices.Contains(b.typed, path) && !sampledata.Is(path) {
			return filepath.Abs(path) // A path on the command line is relative to where it was typed.
		}
		return path, nil
	})
	if err != nil {
		return err
	}
	p.section = append(setting.Section{{Key: "kind", Value: p.kind}}, setting.Encode(p.settings)...)
	paths := map[string]string{}
	err = setting.Files(p.settings, func(path string) (string, error) {
		if !sampledata.Is(path) {
			path = b.locate(path)
		}
		digest, err := b.digest(path)
		paths[digest] = path
		return digest, err
	})
	if err != nil {
		return err
	}
	if program, ok := p.settings.(interface{ sources(*builder) string }); ok {
		// A longer timeout is the remedy for a hang, and changes no result that was obtained.
		p.id = p.kind + ":" + fingerprint(p.settings, p.defaults, "timeout") + program.sources(b)
	} else {
		p.id = p.kind + ":" + fingerprint(p.settings, p.defaults)
	}
	return setting.Files(p.settings, func(digest string) (string, error) { return paths[digest], nil })
}

// fingerprint sums up the settings that differ from their defaults. The rest are left out, so that a
// key added in a later release does not change it.
func fingerprint(settings, defaults any, ignored ...string) string {
	hash := sha256.New()
	section := slices.DeleteFunc(setting.Encode(settings), func(e setting.Entry) bool { return slices.Contains(ignored, e.Key) })
	describe(hash, "", section, setting.Encode(defaults))
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

func describe(w io.Writer, prefix string, section, defaults setting.Section) {
	for _, entry := range section {
		usual := defaults.Get(entry.Key)
		if inner, ok := entry.Value.(setting.Section); ok {
			usualInner, _ := usual.(setting.Section)
			describe(w, prefix+entry.Key+".", inner, usualInner)
		} else if !reflect.DeepEqual(entry.Value, usual) {
			fmt.Fprintf(w, "%s%s=%q\n", prefix, entry.Key, fmt.Sprint(entry.Value))
		}
	}
}

// locate returns the path of a file that the config names.
func (b *builder) locate(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	b.usesDir = true
	return filepath.Join(b.dir, path)
}

// digest returns a hash of a file's contents, or the name of a stand-in.
func (b *builder) digest(path string) (string, error) {
	if sampledata.Is(path) {
		return path, nil
	}
	return cached(b.digests, path, func() (string, error) {
		f, err := textfile.Open(path)
		if err != nil {
			return "", err
		}
		defer f.Close()
		if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() {
			return "", fmt.Errorf("%s is not an ordinary file; save the data to one", path)
		}
		hash := sha256.New()
		_, err = io.Copy(hash, f)
		return fmt.Sprintf("%.8x", hash.Sum(nil)), err
	})
}

// cached returns what a cache holds under a key, and makes it first if need be.
func cached[V any](cache map[string]V, key string, create func() (V, error)) (V, error) {
	value, ok := cache[key]
	if ok {
		return value, nil
	}
	value, err := create()
	if err == nil {
		cache[key] = value
	}
	return value, err
}
