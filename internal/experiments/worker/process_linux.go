package worker

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// isolate gives a child its own process group, out of reach of the terminal's
// Ctrl-C. A tied child is also killed when this process dies.
func isolate(cmd *exec.Cmd, tied bool) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if tied {
		cmd.SysProcAttr.Pdeathsig = syscall.SIGKILL
	}
}

// peakOf returns a process's VmHWM, or 0 if it has ended.
func peakOf(pid int) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := bytes.Cut(status, []byte("VmHWM:"))
	var kib int64
	_, _ = fmt.Sscan(string(rest), &kib)
	return kib << 10
}

// peakOfGroup adds up the peaks of a process group.
func peakOfGroup(group int) (total int64) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil {
			if g, err := syscall.Getpgid(pid); err == nil && g == group {
				total += peakOf(pid)
			}
		}
	}
	return total
}

// peakAtExit returns a child's ru_maxrss, or 0 where that may be only what it inherited from this process.
func peakAtExit(state *os.ProcessState) int64 {
	if usage, ok := state.SysUsage().(*syscall.Rusage); ok && int64(usage.Maxrss)<<10 > peakOf(os.Getpid())+1<<20 { //nolint:unconvert // 32 bits on some machines
		return int64(usage.Maxrss) << 10 //nolint:unconvert
	}
	return 0
}
