package generators

import "math"

// balancedScales is the worst case of CloseConv's analysis. Both sides are cut
// at random into scales of Load·√(2^n/ε) entries, each within one octave and
// too far from the next to share a round. A round then costs the square of
// that if it tries all pairs, and about 2^n/ε if it runs the bounded algorithm.
// The load at which the two are equal depends on the implementation, so an
// experiment sweeps it and takes the worst.
func balancedScales(p Params, r random) (entryFunc, float64) {
	sets := math.Ldexp(1, p.N)
	size := max(1, math.Round(p.Load*math.Sqrt(sets/p.Eps)))
	_, octaves := math.Frexp(64 / p.Eps)
	return func(_, _ int) (float64, int64) {
		scale := math.Floor(float64(r.below(uint64(sets))) / size)
		return 1 + r.unit(), int64(scale) * int64(octaves)
	}, math.Floor(sets/size)*float64(octaves) + 1
}
