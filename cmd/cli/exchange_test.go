package cli_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// Each program gives the manual's replies, and notes what it reads and writes.
func TestTheManualsExchangeIsWhatPasses(t *testing.T) {
	need(t, "sh")
	t.Parallel()
	dir, page := t.TempDir(), read(t, checkout(t, "docs/your-design.md"))
	save(t, dir, "exchange.toml", regexp.MustCompile("(?s)# exchange.toml\n(.*?)```").FindStringSubmatch(page)[1])
	want, scripts := "", map[string]string{}
	for _, line := range regexp.MustCompile(`(?m)^((\w+) +)([→←]) (.*)\n`).FindAllStringSubmatch(page, -1) {
		want += line[0]
		if line[3] == "←" {
			scripts[line[2]] += fmt.Sprintf(`read -r line; printf '%%s\n' "%s→ $line" '%[1]s← %[2]s' >> heard; echo '%[2]s'`+"\n", line[1], line[4])
		}
	}
	for name, script := range scripts {
		save(t, dir, name+".sh", script)
	}
	run(t, dir, "switchbench", "run", "exchange.toml", "--workers", "1", "--out", "out")
	if got := read(t, dir, "heard"); got != want {
		t.Errorf("the exchange is\n%s", got)
	}
	if table := read(t, dir, "out", "replications.csv"); !strings.Contains(table, "\nAdaptive,external,0,ok,3,") || !strings.Contains(table, "\nBlind,external,0,ok,1,0.7,") {
		t.Errorf("the replications are\n%s", table)
	}
}
