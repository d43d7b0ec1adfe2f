package kernel

import "unsafe"

type vector[T Element] interface{ [8]T | [16]T | [32]T }

// quads views a tile as groups of four vectors. The portable kernels keep the
// four results of two bits in registers, and the fixed sizes spare them
// nearly all bounds checks.
func quads[T Element, V vector[T]](a []T) [][4]V {
	return unsafe.Slice((*[4]V)(unsafe.Pointer(unsafe.SliceData(a))), len(a)/Lanes[T]()/4)
}

// less and more are min and max without the built-ins' costly care for NaN.
func less[T Element](a, b T) T {
	if b < a {
		return b
	}
	return a
}

func more[T Element](a, b T) T {
	if b > a {
		return b
	}
	return a
}

// minSumTile adds in the type S, which is wide enough that uint16 saturates.
func minSumTile[T, S Element, V vector[T]](h, f, g []T) {
	hs, fs, gs := quads[T, V](h), quads[T, V](f), quads[T, V](g)
	for s := range hs {
		for t := s; ; t = (t - 1) & s {
			o, a, b := &hs[s], &fs[t], &gs[s^t]
			for l := 0; l < len(o[0]); l++ {
				a0, a1, a2, a3 := S(a[0][l]), S(a[1][l]), S(a[2][l]), S(a[3][l])
				b0, b1, b2, b3 := S(b[0][l]), S(b[1][l]), S(b[2][l]), S(b[3][l])
				o[0][l] = T(less(S(o[0][l]), a0+b0))
				o[1][l] = T(less(less(S(o[1][l]), a0+b1), a1+b0))
				o[2][l] = T(less(less(S(o[2][l]), a0+b2), a2+b0))
				o[3][l] = T(less(less(less(less(S(o[3][l]), a0+b3), a1+b2), a2+b1), a3+b0))
			}
			if t == 0 {
				break
			}
		}
	}
}

func maxSumTile(h, f, g []float64) {
	hs, fs, gs := quads[float64, [8]float64](h), quads[float64, [8]float64](f), quads[float64, [8]float64](g)
	for s := range hs {
		for t := s; ; t = (t - 1) & s {
			o, a, b := &hs[s], &fs[t], &gs[s^t]
			for l := range o[0] {
				a0, a1, a2, a3 := a[0][l], a[1][l], a[2][l], a[3][l]
				b0, b1, b2, b3 := b[0][l], b[1][l], b[2][l], b[3][l]
				o[0][l] = more(o[0][l], a0+b0)
				o[1][l] = more(more(o[1][l], a0+b1), a1+b0)
				o[2][l] = more(more(o[2][l], a0+b2), a2+b0)
				o[3][l] = more(more(more(more(o[3][l], a0+b3), a1+b2), a2+b1), a3+b0)
			}
			if t == 0 {
				break
			}
		}
	}
}

// bottleneck returns min(best, max(a, b)) through branches that are rarely taken.
func bottleneck[T Element](best, a, b T) T {
	var below uint8
	if a < best {
		below = 1
	}
	var both uint8
	if b < best {
		both = 1
	}
	if below&both != 0 {
		return more(a, b)
	}
	return best
}

func minMaxTile[T Element, V vector[T]](h, f, g []T) {
	hs, fs, gs := quads[T, V](h), quads[T, V](f), quads[T, V](g)
	for s := range hs {
		for t := s; ; t = (t - 1) & s {
			o, a, b := &hs[s], &fs[t], &gs[s^t]
			for l := 0; l < len(o[0]); l++ {
				a0, a1, a2, a3 := a[0][l], a[1][l], a[2][l], a[3][l]
				b0, b1, b2, b3 := b[0][l], b[1][l], b[2][l], b[3][l]
				o[0][l] = bottleneck(o[0][l], a0, b0)
				o[1][l] = bottleneck(bottleneck(o[1][l], a0, b1), a1, b0)
				o[2][l] = bottleneck(bottleneck(o[2][l], a0, b2), a2, b0)
				o[3][l] = bottleneck(bottleneck(bottleneck(bottleneck(o[3][l], a0, b3), a1, b2), a2, b1), a3, b0)
			}
			if t == 0 {
				break
			}
		}
	}
}
