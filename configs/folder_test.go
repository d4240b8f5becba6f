package configs_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/parquet-go/parquet-go"
)

func TestDataMayBeAFolderOfParts(t *testing.T) {
	type row struct {
		Step int     `parquet:"step"`
		Y    float64 `parquet:"y"`
	}
	identify := func(last float64) string {
		source := write(t, "days = 2\n[environment]\nkind = 'replay'\ndata = 'history'\n[[design]]\nkind = 'at'\n[[estimator]]\nkind = 'mean-difference'\n")
		for _, day := range []string{"day=0", "day=1", "day=2", "day=3"} {
			dir := filepath.Join(filepath.Dir(source), "history", day)
			if err := errors.Join(os.MkdirAll(dir, 0o700), parquet.WriteFile(filepath.Join(dir, "part-0.parquet"), []row{{0, 5}, {1, last}})); err != nil {
				t.Fatal(err)
			}
		}
		cell := mustLoad(t, source).Cells[0]
		if got := cell.Environment.Layout().StepsPerDay; got != 2 {
			t.Errorf("a day has %d steps", got)
		}
		return cell.EnvironmentID
	}
	if first := identify(6); identify(6) != first || identify(7) == first {
		t.Error("the environment's id does not follow the contents of the folder")
	}
}
