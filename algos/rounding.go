package algos

import (
	"fmt"
	"math"

	"github.com/subsetconv/subsetconv/algos/internal/ranked"
	"github.com/subsetconv/subsetconv/algos/internal/work"
	"github.com/subsetconv/subsetconv/algos/wide"
	"github.com/subsetconv/subsetconv/internal/cover"
)

// minPaperEps keeps the rounded values of the paper's algorithms within int32.
const minPaperEps = 1e-7

func (c *call) checkPaperEps() error {
	if c.eps < minPaperEps {
		return fmt.Errorf("%w: %s needs eps of at least %g; %s takes any eps", ErrUnsupported, c.stats.Variant, minPaperEps, c.op)
	}
	return nil
}

// rounder is one round of the scaling technique: it rounds values outward to
// multiples of eps·2^exp, convolves the multiples exactly, and keeps what
// improves on the answers so far. No step has a floating-point error.
//
// Codes are always minimised, so for max-sum they count down from top.
type rounder struct {
	c   *call
	eps float64
	exp int64
	top int32 // the largest multiple kept: ⌈4/eps⌉

	codes   [2][]int32
	sums    []int32
	bounded *ranked.Bounded
}

func newRounder(c *call) *rounder {
	eps := cover.Inner(c.eps)
	return &rounder{c: c, eps: eps, top: int32(math.Ceil(4 / eps))}
}

func (r *rounder) allocate() {
	r.codes = [2][]int32{make([]int32, r.c.sets()), make([]int32, r.c.sets())}
	r.sums = make([]int32, r.c.sets())
}

// code returns the code of v, or Absent if v is too large for the round.
func (r *rounder) code(v wide.Float) int32 {
	frac, exp := v.Frexp()
	shift := max(exp-r.exp, -80) // all that is smaller rounds alike
	if frac == 0 {
		shift = 0
	} else if shift > 3 {
		return ranked.Absent
	}
	x := frac * math.Float64frombits(uint64(1023+shift)<<52)
	multiple := math.Floor(x / r.eps)
	if multiple*r.eps > x {
		multiple--
	}
	if r.c.op == OpMinSum && multiple*r.eps < x {
		multiple++
	}
	switch {
	case multiple > float64(r.top):
		return ranked.Absent
	case r.c.op == OpMaxSum:
		return r.top - int32(multiple)
	}
	return int32(multiple)
}

// offer improves best with a sum of two codes.
func (r *rounder) offer(best *wide.Float, sum int32) {
	if r.c.op == OpMaxSum {
		sum = 2*r.top - sum
	}
	if v := wide.New(float64(sum)*r.eps, r.exp); v.Less(*best) != (r.c.op == OpMaxSum) {
		*best = v
	}
}

// convolve runs the bounded algorithm on r.codes and improves h.
func (r *rounder) convolve(job work.Job, h []wide.Float) {
	if r.bounded == nil {
		r.bounded = ranked.NewBounded(r.c.n)
	}
	r.bounded.MinSum(job, r.sums, r.codes[0], r.codes[1], r.top, r.top)
	if job.Cancelled() {
		return
	}
	for set, sum := range r.sums {
		if sum != ranked.Absent {
			r.offer(&h[set], sum)
		}
	}
	job.Count(len(h))
}

func positive(v wide.Float) bool { return v.Sign() > 0 && !v.IsInf() }

// ceilLog2 returns the least e with v <= 2^e, for a positive v.
func ceilLog2(v wide.Float) int64 {
	frac, exp := v.Frexp()
	if frac == 0.5 {
		return exp - 1
	}
	return exp
}
