package setting

import "reflect"

// An Entry is a key with its value: a bool, a number, a string, a list of those, a [Section] or a list of Sections.
type Entry struct {
	Key   string
	Value any
}

// A Section is a table whose keys keep their order.
type Section []Entry

// Get returns the value of a key, or nil.
func (s Section) Get(key string) any {
	for _, e := range s {
		if e.Key == key {
			return e.Value
		}
	}
	return nil
}

// Encode returns the keys of a struct, leaving out those that are nil. An empty string with a `oneof`
// tag is written as the first choice, which is therefore the default.
func Encode(settings any) Section { return encodeTable(reflect.ValueOf(settings)) }

func encodeTable(v reflect.Value) (section Section) {
	for _, f := range fields(v) {
		if value := f.encode(); value != nil {
			section = append(section, Entry{f.key, value})
		}
	}
	return section
}

func (f field) encode() any {
	v := reflect.Indirect(f.value)
	switch {
	case !v.IsValid(), v.Kind() == reflect.Slice && v.IsNil():
		return nil
	case v.Kind() == reflect.Struct:
		return encodeTable(v)
	case v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Struct:
		sections := make([]Section, v.Len())
		for i := range sections {
			sections[i] = encodeTable(v.Index(i))
		}
		return sections
	case v.Kind() == reflect.Map:
		return field{f.key, f.tag, v}.encodeMap()
	case v.Kind() == reflect.String && v.String() == "":
		if choices := f.choices(); len(choices) > 0 {
			return choices[0]
		}
		if f.tag.Get("empty") == "kept" {
			return ""
		}
		return nil
	case v.Kind() == reflect.String && f.namesFiles():
		return path(v.String())
	case v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.String && f.namesFiles():
		paths := make([]path, v.Len())
		for i := range paths {
			paths[i] = path(v.Index(i).String())
		}
		return paths
	case v.Kind() == reflect.String:
		return v.String()
	case v.CanFloat(), v.CanInt(), v.CanUint(), v.Kind() == reflect.Bool, v.Kind() == reflect.Slice:
		return v.Interface()
	}
	return nil
}
