package cli

import (
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
)

// respectMemoryCap tells the garbage collector of a cap from ulimit, Slurm or a container, which it does
// not look for itself. A study then also runs no more workers than fit. GOMEMLIMIT overrides it.
func respectMemoryCap() {
	if os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	limit := int64(math.MaxInt64)
	var space syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &space) == nil && space.Cur < math.MaxInt64 {
		const reserved = 2 << 30 // The runtime takes about this much address space that is not heap.
		limit = max(int64(space.Cur)-reserved, int64(space.Cur)/4)
	}
	groups, _ := os.ReadFile("/proc/self/cgroup") // With none there is no cap.
	if most, capped := groupCap("/sys/fs/cgroup", string(groups)); capped {
		limit = min(limit, most/100*85)
	}
	debug.SetMemoryLimit(limit)
}

// groupCap returns the least memory.max of the process's control group and those above it.
func groupCap(root, groups string) (least int64, capped bool) {
	for line := range strings.Lines(groups) {
		group, unified := strings.CutPrefix(strings.TrimSpace(line), "0::/")
		for above := unified; above; group = filepath.Dir(group) {
			above = group != "." && group != ""
			text, _ := os.ReadFile(filepath.Join(root, group, "memory.max")) // It may be absent, or say "max".
			if most, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && (!capped || most < least) {
				least, capped = most, true
			}
		}
	}
	return least, capped
}
