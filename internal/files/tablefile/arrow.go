package tablefile

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// A hint is what a column's writer knew and Parquet's own types cannot say.
type hint struct {
	zone      string // in which its instants were shown
	local     bool   // its times had no zone
	perSecond int64  // if its integers are durations, how many make a second
}

// hintsOf returns the hints, by column, that pandas and Arrow leave among a file's metadata. Any that
// cannot be decoded are passed over, since the data are complete without them.
func hintsOf(file *parquet.File) map[string]hint {
	hints := map[string]hint{}
	if text, ok := file.Lookup("pandas"); ok {
		addPandasHints(hints, text)
	}
	if text, ok := file.Lookup("ARROW:schema"); ok {
		_ = shielded(func() error { return addArrowHints(hints, text) })
	}
	return hints
}

func addPandasHints(hints map[string]hint, text string) {
	var frame struct {
		Columns []struct {
			Field    string `json:"field_name"`
			Type     string `json:"pandas_type"`
			Metadata struct{ Timezone string }
		}
	}
	_ = json.Unmarshal([]byte(text), &frame)
	for _, c := range frame.Columns {
		hints[c.Field] = hint{zone: c.Metadata.Timezone, local: c.Type == "datetime" && c.Metadata.Timezone == ""}
	}
}

// addArrowHints reads an Arrow schema message: a length, and then a flatbuffer laid out as Arrow's
// Message.fbs and Schema.fbs say. It panics if an offset points outside the data.
func addArrowHints(hints map[string]hint, text string) error {
	const messageHeader, schemaFields = 2, 1 // fields of the tables, by position
	data, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		return err
	}
	if strings.HasPrefix(string(data), "\xff\xff\xff\xff") {
		data = data[4:]
	}
	message := flatValue{data[4:], 0}.follow()
	budget := 2 * maxColumns
	addFieldHints(hints, "", message.field(messageHeader).follow().field(schemaFields), &budget)
	return nil
}

// addFieldHints visits a list of Arrow fields and their children. The budget ends any cycle among them.
func addFieldHints(hints map[string]hint, prefix string, list flatValue, budget *int) {
	const (
		fieldName, fieldTypeTag, fieldType, fieldChildren = 0, 2, 3, 5
		timestampTag, structTag, durationTag              = 10, 13, 18
		timestampZone, durationUnit                       = 1, 0
		longestPath                                       = 1000
	)
	if list.absent() || len(prefix) > longestPath {
		return
	}
	list = list.follow()
	for i := 0; i < list.uint32() && *budget > 0; i++ {
		*budget--
		field := list.skip(4 + 4*i).follow()
		name := prefix + field.field(fieldName).text()
		switch field.field(fieldTypeTag).small(0) {
		case timestampTag:
			zone := field.field(fieldType).follow().field(timestampZone).text()
			if known := hints[name].zone; known != "" && zone == "UTC" {
				zone = known // older versions of Arrow stored the zone only for pandas
			}
			hints[name] = hint{zone: zone, local: zone == ""}
		case durationTag:
			unit := field.field(fieldType).follow().field(durationUnit).small(1)
			hints[name] = hint{perSecond: [...]int64{1, 1e3, 1e6, 1e9}[unit]}
		case structTag:
			addFieldHints(hints, name+".", field.field(fieldChildren), budget)
		}
	}
}

// A flatValue is a position in a flatbuffer. The zero value is a field that was left out.
type flatValue struct {
	data []byte
	at   int
}

func (v flatValue) absent() bool         { return v.data == nil }
func (v flatValue) skip(n int) flatValue { return flatValue{v.data, v.at + n} }
func (v flatValue) uint16() int          { return int(binary.LittleEndian.Uint16(v.data[v.at:])) }
func (v flatValue) uint32() int          { return int(binary.LittleEndian.Uint32(v.data[v.at:])) }

// follow returns the table, list or string to which an offset points.
func (v flatValue) follow() flatValue { return v.skip(v.uint32()) }

// field returns a field of a table. The table opens with the distance back to a list of its fields' offsets.
func (v flatValue) field(i int) flatValue {
	offsets := v.skip(-int(int32(v.uint32())))
	entry := 4 + 2*i
	if entry >= offsets.uint16() || offsets.skip(entry).uint16() == 0 {
		return flatValue{}
	}
	return v.skip(offsets.skip(entry).uint16())
}

// small returns a field that is an enumeration.
func (v flatValue) small(byDefault int) int {
	if v.absent() {
		return byDefault
	}
	return int(v.data[v.at])
}

func (v flatValue) text() string {
	const longest = 1000
	if v.absent() {
		return ""
	}
	v = v.follow()
	return string(v.data[v.at+4:][:min(v.uint32(), longest)])
}
