//go:build !linux && !darwin && !windows

package sysmem

func available() float64 { return assumed }
