package generators

import (
	"math"

	"github.com/subsetconv/subsetconv/algos"
)

// adversarialRatio drives the approximations to the error that they allow.
//
// Random values make large sets easy: among 2^|S| splits some nearly best one
// rounds well. Here f is good only inside the even elements and g only inside
// the odd ones, so every set has exactly one good split, whatever its size.
//
// With q a power of two and a rounding step of εq/2, the good values of f lie
// just above q, so that no finer round takes them, and just above a step. Those
// of g lie just above one of the first few steps, or at ε/4 of f's, a little to
// either side, where a pair passes from the distant part to the close one.
// Max-sum rounds down, so there the values lie just below the steps.
func adversarialRatio(p Params, r random) (entryFunc, float64) {
	const logQ, evens = 10, 0x15555555
	step, nudge := max(p.Eps, 1e-12)/2, 1e-3
	if p.Op == algos.OpMaxSum {
		nudge = -nudge
	}
	onStep := func(steps float64) float64 { return (steps + float64(nudge*(1+r.unit()))) * step }
	return func(side, set int) (float64, int64) {
		switch good := set&^(evens<<side) == 0; {
		case !good && p.Op == algos.OpMaxSum:
			return r.unit() * step / 1024, logQ
		case !good:
			return 1 + r.unit(), logQ + 3
		case side == 0:
			return onStep(math.Ceil(1/step) + float64(r.below(3))), logQ
		}
		if kind := r.below(8); kind < 6 {
			return math.Abs(onStep(float64(kind))), logQ
		}
		return step / 2 * (0.75 + float64(r.unit()/2)), logQ
	}, logQ + 4
}
