package setting

import "reflect"

// A path is the encoded value of a key that is tagged `file:"true"`.
type path string

func (f field) namesFiles() bool { return f.tag.Get("file") != "" }

// Files visits each path in a struct that is tagged `file:"true"` and not empty, and replaces it
// with what visit returns.
func Files(settings any, visit func(path string) (string, error)) error {
	return walk("", reflect.ValueOf(settings), func(f field) error {
		if !f.namesFiles() || f.value.Kind() != reflect.String || f.value.String() == "" {
			return nil
		}
		path, err := visit(f.value.String())
		if err != nil {
			return fault(f.key, "%v", err)
		}
		f.value.SetString(path)
		return nil
	})
}

// WithFiles returns a copy of an encoded struct in which each path is replaced, at any depth.
func (s Section) WithFiles(replace func(path string) string) Section {
	var replaced Section
	for _, e := range s {
		switch value := e.Value.(type) {
		case path:
			e.Value = replace(string(value))
		case []path:
			list := make([]string, len(value))
			for i, p := range value {
				list[i] = replace(string(p))
			}
			e.Value = list
		case Section:
			e.Value = value.WithFiles(replace)
		case []Section:
			list := make([]Section, len(value))
			for i, inner := range value {
				list[i] = inner.WithFiles(replace)
			}
			e.Value = list
		}
		replaced = append(replaced, e)
	}
	return replaced
}
