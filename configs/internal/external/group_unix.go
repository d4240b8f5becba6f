//go:build unix

package external

import (
	"os/exec"
	"syscall"
)

// ownGroup puts a child in a process group of its own. It can then be killed along with whatever it
// starts, and Ctrl-C reaches this process alone, so that an interrupt is never taken for a crash.
func ownGroup(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func killGroup(cmd *exec.Cmd) error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
