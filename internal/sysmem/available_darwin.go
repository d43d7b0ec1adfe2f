package sysmem

import "golang.org/x/sys/unix"

func available() float64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return assumed
	}
	return float64(bytes)
}
