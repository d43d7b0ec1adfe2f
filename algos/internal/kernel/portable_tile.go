package kernel

import (
	"sync"
	"unsafe"
)

// quad is four vectors: the subsets of two bits. The portable kernels try their
// nine splits from registers, and the fixed sizes spare them all bounds checks.
type quad[T Element] interface{ [32]T | [64]T | [128]T }

// tileOf returns the kernel that folds every split of the higher bits with step.
func tileOf[T Element, Q quad[T]](step func(h, f, g *Q)) func(h, f, g []T) {
	quads := func(a []T) []Q { return unsafe.Slice((*Q)(unsafe.Pointer(unsafe.SliceData(a))), len(a)/Lanes[T]()/4) }
	return func(h, f, g []T) {
		hs, fs, gs := quads(h), quads(f), quads(g)
		for s := range hs {
			for t := s; ; t = (t - 1) & s {
				if step(&hs[s], &fs[t], &gs[s^t]); t == 0 {
					break
				}
			}
		}
	}
}

// minSumStep adds in the type S, which is wide enough that uint16 saturates.
func minSumStep[T, S Element, Q quad[T]](h, f, g *Q) {
	lanes := len(*h) / 4
	for l := range lanes {
		f0, f1, f2, f3 := S((*f)[l]), S((*f)[l+lanes]), S((*f)[l+2*lanes]), S((*f)[l+3*lanes])
		g0, g1, g2, g3 := S((*g)[l]), S((*g)[l+lanes]), S((*g)[l+2*lanes]), S((*g)[l+3*lanes])
		(*h)[l] = T(min(f0+g0, S((*h)[l])))
		(*h)[l+lanes] = T(min(f0+g1, f1+g0, S((*h)[l+lanes])))
		(*h)[l+2*lanes] = T(min(f0+g2, f2+g0, S((*h)[l+2*lanes])))
		(*h)[l+3*lanes] = T(min(min(f0+g3, f1+g2), min(f2+g1, f3+g0), S((*h)[l+3*lanes])))
	}
}

// mirrored turns a min-sum tile into a max-sum one by negating its arguments,
// since Go's max of floats costs three negations more than its min.
func mirrored(minSum func(h, f, g []float64)) func(h, f, g []float64) {
	scratches := sync.Pool{New: func() any { return new([]float64) }}
	negate := func(to, from []float64) []float64 {
		for i, v := range from {
			to[i] = 0 - v
		}
		return to[:len(from)]
	}
	return func(h, f, g []float64) {
		scratch := scratches.Get().(*[]float64)
		defer scratches.Put(scratch)
		if len(*scratch) < 2*len(h) {
			*scratch = make([]float64, 2*len(h))
		}
		minSum(negate(h, h), negate(*scratch, f), negate((*scratch)[len(h):], g))
		negate(h, h)
	}
}

func minMaxStep[T Element, Q quad[T]](h, f, g *Q) {
	lanes := len(*h) / 4
	for l := range lanes {
		f0, f1, f2, f3 := (*f)[l], (*f)[l+lanes], (*f)[l+2*lanes], (*f)[l+3*lanes]
		g0, g1, g2, g3 := (*g)[l], (*g)[l+lanes], (*g)[l+2*lanes], (*g)[l+3*lanes]
		(*h)[l] = min(max(f0, g0), (*h)[l])
		(*h)[l+lanes] = min(max(f0, g1), max(f1, g0), (*h)[l+lanes])
		(*h)[l+2*lanes] = min(max(f0, g2), max(f2, g0), (*h)[l+2*lanes])
		(*h)[l+3*lanes] = min(min(max(f0, g3), max(f1, g2)), min(max(f2, g1), max(f3, g0)), (*h)[l+3*lanes])
	}
}
