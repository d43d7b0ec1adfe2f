package sysmem

import (
	"fmt"
	"os"
	"path"
	"runtime/metrics"
	"strings"

	"golang.org/x/sys/unix"
)

// available is what the kernel can hand out, within the limits of the
// process's control groups and address space.
func available() float64 {
	bytes := float64(assumed)
	if kib, ok := number("/proc/meminfo", "MemAvailable:"); ok {
		bytes = kib*1024 + heap()
	}
	if limit, ok := number("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""); ok {
		bytes = min(bytes, limit)
	}
	groups, _ := os.ReadFile("/proc/self/cgroup") // absent without control groups
	_, group, _ := strings.Cut(strings.TrimSpace(string(groups)), "0::")
	for dir := path.Join("/", group); ; dir = path.Dir(dir) {
		if limit, ok := number(path.Join("/sys/fs/cgroup", dir, "memory.max"), ""); ok {
			bytes = min(bytes, limit)
		}
		if dir == "/" {
			break
		}
	}
	var space unix.Rlimit
	if kib, ok := number("/proc/self/status", "VmSize:"); ok && unix.Getrlimit(unix.RLIMIT_AS, &space) == nil {
		bytes = min(bytes, float64(space.Cur)-kib*1024+heap())
	}
	return bytes
}

// heap is the memory that the runtime holds but does not use.
func heap() float64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

// number reads the number that follows label in a file.
func number(file, label string) (float64, bool) {
	text, err := os.ReadFile(file)
	_, rest, found := strings.Cut(string(text), label)
	if err != nil || !found {
		return 0, false
	}
	var n uint64
	_, err = fmt.Sscan(rest, &n)
	return float64(n), err == nil
}
