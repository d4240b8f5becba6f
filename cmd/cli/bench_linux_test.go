package cli_test

import (
	"fmt"
	"os/exec"
	"syscall"
	"testing"
)

// measure runs the program in a new folder for each iteration, and reports its CPU time and peak memory.
func measure(b *testing.B, args ...string) {
	var seconds, peak float64
	for b.Loop() {
		cmd := exec.Command("switchbench", args...)
		if cmd.Dir = b.TempDir(); cmd.Run() != nil {
			b.Fatal(cmd.ProcessState)
		}
		seconds += (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
		peak = max(peak, float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024)
	}
	b.ReportMetric(seconds/float64(b.N), "CPU-s/op")
	b.ReportMetric(peak, "peak-MB")
}

func BenchmarkPaperTable1(b *testing.B) {
	for _, workers := range []string{"1", "2"} {
		b.Run("workers="+workers, func(b *testing.B) {
			b.Setenv("GOMAXPROCS", workers)
			measure(b, "run", "paper-table1", "--workers", workers)
		})
	}
}

// BenchmarkScaling keeps the fixed costs of learning and the oracle small, so that they flatter no ratio.
func BenchmarkScaling(b *testing.B) {
	b.Setenv("GOMAXPROCS", "1")
	for _, size := range [][2]int{{50, 10}, {500, 10}, {50, 100}} {
		b.Run(fmt.Sprintf("days=%d/replications=%d", size[0], size[1]), func(b *testing.B) {
			measure(b, "run", "paper-table1", "--set", "oracle.days=100", "--set", "environment.learning_days=500",
				"--set", fmt.Sprint("days=", size[0]), "--set", fmt.Sprint("replications=", size[1]))
		})
	}
}

func BenchmarkFit(b *testing.B) {
	b.Setenv("GOMAXPROCS", "1")
	for _, rows := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint("rows=", rows), func(b *testing.B) {
			dir := b.TempDir()
			save(b, dir, "history.csv", hourly(rows, nil))
			measure(b, "fit", dir+"/history.csv")
		})
	}
}
