package sysmem

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func available() float64 {
	var kib uint64
	installed := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	if ok, _, _ := installed.Call(uintptr(unsafe.Pointer(&kib))); ok == 0 {
		return assumed
	}
	return float64(kib) * 1024
}
