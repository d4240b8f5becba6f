package planfile

import (
	"encoding/json"
	"testing"

	"github.com/switchbench/switchbench/internal/files/seriesfile"
)

func TestALogIsReadAsTheHistoryWasUnlessFlagsSayOtherwise(t *testing.T) {
	type flags = seriesfile.Columns
	ratio, per := flags{Every: "1h", Outcome: "minutes/row", Region: "depot"}, flags{Window: "w", Per: "orders", Absent: "gap"}
	for _, c := range []struct{ planned, given, want flags }{
		{ratio, flags{}, ratio},
		{per, flags{}, per},
		{ratio, flags{Outcome: "minutes"}, ratio},
		{ratio, flags{Window: "w", Region: "none", Per: "none"}, flags{Window: "w", Region: "none", Per: "none"}},
		{per, flags{Outcome: "revenue"}, flags{Window: "w", Absent: "gap"}},
	} {
		text, err := File{Outcome: "minutes", Shape: ShapeOf(c.planned)}.Encode()
		if err != nil {
			t.Fatal(err)
		}
		var stored File
		if err := json.Unmarshal(text, &stored); err != nil {
			t.Fatal(err)
		}
		if got, want := ShapeOf(stored.Complete(c.given)), ShapeOf(c.want); got != want {
			t.Errorf("with %+v: got %+v, want %+v", ShapeOf(c.given), got, want)
		}
	}
}
