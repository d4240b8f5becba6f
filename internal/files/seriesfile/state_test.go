package seriesfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestState(t *testing.T) {
	const log = "day,step,treatment,y,queue_before,probability / 0,0,1,5,2,0.5 / 0,2,-1,7,4,0.5 / 0,3,1,8,6,0.5"
	for _, c := range []struct {
		data string
		ask  Columns
		want string // the series' names, the state and the final state
	}{
		{log, Columns{}, "[y] [{queue_before [2 NaN 4 6]}] []"},
		{log, Columns{State: []string{"none"}}, "[y] [] []"},
		{log, Columns{Features: []string{"queue_before"}}, "[y queue_before] [{y [NaN 5 NaN 7]} {queue_before [NaN 2 NaN 4]}] [8 6]"},
		{"day,step,treatment,y / 0,0,1,5 / 0,1,-1,7", Columns{}, "[y] [{y [NaN 5]}] [7]"},
		{"date,arm,y / 2024-01-01,0,5 / 2024-01-02,1,7", Columns{}, "[y] [] []"},
		{"date,y,stock_before / 2024-01-01,5,1 / 2024-01-02,7,2", Columns{}, "[y] [] []"},
		{"date,arm,y,Stock Before / 2024-01-02,1,7,2 / 2024-01-01,0,5,1", Columns{}, "[y] [{Stock Before [1 2]}] []"},
		{"date,arm,y,a,b,a_next,b_next / 2024-01-02,1,7,3,4,5,6 / 2024-01-01,0,5,1,2,3,4", Columns{State: []string{"B", "a"}}, "[y] [{b [2 4]} {a [1 3]}] [6 5]"},
		{"date,arm,y,a,b,a_next / 2024-01-01,0,5,1,2,3 / 2024-01-02,1,7,3,4,5", Columns{State: []string{"a", "b"}}, "[y] [{a [1 3]} {b [2 4]}] []"},
	} {
		s := mustRead(t, c.data, c.ask).Series
		if got := fmt.Sprint(names(s.Y), s.State, s.FinalState); got != c.want {
			t.Errorf("%q with %+v: got %s, want %s", c.data, c.ask, got, c.want)
		}
	}
}

func TestBadState(t *testing.T) {
	data := "arm,y,queue_before" + strings.Repeat(" / 0,1,2 / 1,2,3", 2000) + " / 1,2,broken"
	if f := mustRead(t, data, Columns{}); !says(f.Warnings, `"queue_before" has no value in 1 row, first on line 4002`) {
		t.Errorf("a bad cell in a state that nobody asked for gave the warnings %q", f.Warnings)
	}
	for state, want := range map[string]string{"queue_before": "4002", "queue_befor": "--state", "y": "give it one role"} {
		if _, err := read(data, Columns{Outcome: "y", State: []string{state}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("--state %s gave %v, want an error with %q", state, err, want)
		}
	}
}
