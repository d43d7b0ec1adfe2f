//go:build !amd64 || purego

package kernel

func supported() []*Set { return []*Set{portable()} }
