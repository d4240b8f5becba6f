package setting

import (
	"maps"
	"reflect"
	"slices"
)

// takesAnyKeys reports whether a map is a table whose keys the user chooses.
func (f field) takesAnyKeys() bool { return f.tag.Get("keys") == "any" }

// takesAnyValues reports whether a map is a [Table], whose values are kept as they were parsed.
func (f field) takesAnyValues() bool { return f.value.Type() == reflect.TypeFor[Table]() }

// members returns the entries of a map, by their keys.
func (f field) members() map[string]field {
	all := map[string]field{}
	for key, value := range f.value.Seq2() {
		all[key.String()] = field{f.key + "." + key.String(), f.tag, value}
	}
	return all
}

func (f field) decodeMap(value any) error {
	if !f.takesAnyKeys() {
		return fault(f.key, "a field of type %s cannot be set from a config", f.value.Type())
	}
	table, ok := value.(Table)
	if !ok {
		return f.mismatch(value, "a table")
	}
	if f.takesAnyValues() {
		f.value.Set(reflect.ValueOf(table))
		return nil
	}
	f.value.Set(reflect.MakeMap(f.value.Type()))
	for _, key := range slices.Sorted(maps.Keys(table)) {
		member := field{f.key + "." + key, f.tag, reflect.New(f.value.Type().Elem()).Elem()}
		if err := member.decode(table[key]); err != nil {
			return err
		}
		f.value.SetMapIndex(reflect.ValueOf(key), member.value)
	}
	return nil
}

// encodeMap returns a Table, since the keys of a map have no order. Its values may be plain, or tables of plain values.
func (f field) encodeMap() any {
	if !f.takesAnyKeys() {
		return nil
	}
	if f.takesAnyValues() {
		return f.value.Interface()
	}
	table := Table{}
	for key, member := range f.members() {
		switch value := member.encode().(type) {
		case nil:
		case Section:
			inner := Table{}
			for _, e := range value {
				inner[e.Key] = e.Value
			}
			table[key] = inner
		default:
			table[key] = value
		}
	}
	return table
}

func (f field) walkMap(visit func(field) error) error {
	if !f.takesAnyKeys() {
		return nil
	}
	members := f.members()
	for _, key := range slices.Sorted(maps.Keys(members)) {
		if err := members[key].walk(visit); err != nil {
			return err
		}
	}
	return nil
}
