package algos

import (
	"math"

	"github.com/subsetconv/subsetconv/algos/internal/ranked"
	"github.com/subsetconv/subsetconv/algos/wide"
)

// weak is the paper's weakly polynomial approximation, Õ(2^n log M / ε): a
// round for every power of two q, which settles the answers in [q, 2q).
//
// The rounds go down to the smallest positive value instead of 1, so M is the
// spread of the values. Zero rounds to zero and needs no layer of its own. For
// max-sum the same rounds round down.
func weak(c *call, f, g []wide.Float) ([]wide.Float, error) {
	if err := c.checkPaperEps(); err != nil {
		return nil, err
	}
	r := newRounder(c)
	if err := c.reserveBounded(16, 2*float64(r.top)); err != nil {
		return nil, err
	}
	r.allocate()
	h := c.wideTable(wide.Of(c.none()))
	first, last := scaleRange(f, g)
	for q := first; q >= last && !c.job.Cancelled(); q-- {
		r.exp = q - 1
		var live [2]bool
		for side, table := range [][]wide.Float{f, g} {
			for set, v := range table {
				code := r.code(v)
				r.codes[side][set], live[side] = code, live[side] || code != ranked.Absent
			}
		}
		c.job.Count(2 * len(h))
		if live[0] && live[1] {
			r.convolve(c.job.Part(int(first-q), int(first-last+1)), h)
		}
	}
	return h, nil
}

// scaleRange returns ⌈log 2M⌉ for the largest value M, and ⌊log⌋ of the
// smallest positive one. Without positive values, any one round will do.
func scaleRange(f, g []wide.Float) (first, last int64) {
	first, last = math.MinInt64, math.MaxInt64
	for _, table := range [][]wide.Float{f, g} {
		for _, v := range table {
			if positive(v) {
				_, exp := v.Frexp()
				first, last = max(first, ceilLog2(v)+1), min(last, exp-1)
			}
		}
	}
	if first < last {
		return 0, 0
	}
	return first, last
}
