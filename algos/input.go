package algos

import (
	"fmt"
	"math"
	"sync"

	"github.com/subsetconv/subsetconv/algos/wide"
)

// table is a validated set function with what one pass over it tells.
type table struct {
	values   []float64
	lo, hi   float64 // of the finite values; lo > hi if there are none
	integers bool    // every finite value is a whole number of magnitude at most 2^53
	posInf   bool    // some value is +Inf
	negInf   bool
}

func (t table) empty() bool { return t.lo > t.hi }

// spread returns the range of the finite values.
func (t table) spread() float64 { return max(t.hi-t.lo, 0) }

// none returns the value of "no such part".
func (c *call) none() float64 {
	if c.op == OpMaxSum {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

func (c *call) tables(f, g []float64) (a, b table, err error) {
	if a, err = c.survey("f", f); err != nil {
		return a, b, err
	}
	if b, err = c.survey("g", g); err != nil {
		return a, b, err
	}
	if (c.op == OpMinSum || c.op == OpMaxSum) && !a.empty() && !b.empty() {
		for _, pair := range [][2]float64{{a.hi, b.hi}, {a.lo, b.lo}} {
			if math.IsInf(pair[0]+pair[1], 0) {
				return a, b, fmt.Errorf("%w: the sum of %g in f and %g in g overflows float64; write %v for a missing part",
					ErrInput, pair[0], pair[1], c.none())
			}
		}
	}
	return a, b, c.job.Err()
}

func (c *call) survey(name string, values []float64) (table, error) {
	t := table{values: values, lo: math.Inf(1), hi: math.Inf(-1), integers: true}
	var mu sync.Mutex
	var anyNaN bool
	c.job.Ranges(len(values), 4, func(lo, hi int) {
		part, nan := surveyPart(values[lo:hi])
		mu.Lock()
		defer mu.Unlock()
		t.lo, t.hi, t.integers = min(t.lo, part.lo), max(t.hi, part.hi), t.integers && part.integers
		t.posInf, t.negInf, anyNaN = t.posInf || part.posInf, t.negInf || part.negInf, anyNaN || nan
	})
	t.integers = t.integers && t.lo >= -1<<53 && t.hi <= 1<<53

	// Most tables are cleared by their extremes; the rest are searched for the culprit.
	suspect := anyNaN || !t.empty() && c.objection(t.lo) != "" || c.op == OpSumProd && !t.integers ||
		t.posInf && c.objection(math.Inf(1)) != "" || t.negInf && c.objection(math.Inf(-1)) != ""
	for i := 0; suspect && i < len(values); i++ {
		if why := c.objection(values[i]); why != "" {
			return t, fmt.Errorf("%w: %s[%d] is %v: %s", ErrInput, name, i, values[i], why)
		}
	}
	return t, nil
}

func surveyPart(values []float64) (t table, nan bool) {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		switch {
		case v >= lo && v <= hi:
		case v-v == 0:
			lo, hi = min(lo, v), max(hi, v)
		case v > 0:
			t.posInf = true
		case v < 0:
			t.negInf = true
		default:
			nan = true
		}
	}
	t.lo, t.hi = lo, hi
	for _, v := range values {
		if v != math.Trunc(v) {
			return t, nan
		}
	}
	t.integers = true
	return t, nan
}

// objection says why the call cannot take a value, or returns "".
func (c *call) objection(v float64) string {
	switch {
	case math.IsNaN(v):
		return "not a number"
	case c.op == OpSumProd && (v != math.Trunc(v) || math.Abs(v) > 1<<53):
		return "sum-product takes integers of magnitude at most 2^53"
	case c.op == OpSumProd || c.op == OpMinMax || v == c.none():
		return ""
	case math.IsInf(v, 0):
		return fmt.Sprintf("%s marks a missing part with %v", c.op, c.none())
	case v < 0 && c.eps > 0:
		return "negative values have no relative error; use an exact variant"
	}
	return ""
}

func (c *call) checkWide(f, g []wide.Float) error {
	for side, values := range [][]wide.Float{f, g} {
		for i, v := range values {
			frac, exp := v.Frexp()
			why := c.objection(frac)
			if why == "" && !v.IsInf() && max(exp, -exp) > wide.MaxExp {
				why = "the exponent is out of range"
			}
			if why != "" {
				return fmt.Errorf("%w: %c[%d] is %v: %s", ErrInput, "fg"[side], i, v, why)
			}
		}
	}
	return nil
}

// throughWide runs an algorithm written for wide values on float64.
func throughWide(run wideFunc) floatFunc {
	return func(c *call, f, g table) ([]float64, error) {
		if err := c.reserve(16+16+8, 0); err != nil {
			return nil, err
		}
		h, err := run(c, convert(c, f.values, wide.Of), convert(c, g.values, wide.Of))
		return convert(c, h, c.narrow), err
	}
}

// narrow converts a result that float64 may not hold by rounding it toward the
// exact answer. That answer is a float64, so it is not passed.
func (c *call) narrow(v wide.Float) float64 {
	x, exact := v.Float64()
	if !exact && v.Less(wide.Of(x)) == (c.op == OpMinSum) {
		return math.Nextafter(x, -c.none())
	}
	return x
}

// throughResidues runs a sum-product on whole numbers held in float64.
func throughResidues(run residueFunc) floatFunc {
	return func(c *call, f, g table) ([]float64, error) {
		if err := c.reserve(4+4+8, 0); err != nil {
			return nil, err
		}
		residue := func(v float64) uint32 { return uint32(int64(v)%Modulus+Modulus) % Modulus }
		h, err := run(c, convert(c, f.values, residue), convert(c, g.values, residue))
		return convert(c, h, func(v uint32) float64 { return float64(v) }), err
	}
}

// value is a type that a set function can be held in.
type value interface {
	float64 | float32 | uint32 | uint16 | int32 | wide.Float
}

// convert returns the image of every entry.
func convert[A, B value](c *call, from []A, image func(A) B) []B {
	return convertRanges(c, from, func(to []B, from []A) {
		for i, v := range from {
			to[i] = image(v)
		}
	})
}

// convertRanges is convert for loops in which a call an entry would show.
func convertRanges[A, B value](c *call, from []A, images func(to []B, from []A)) []B {
	to := make([]B, len(from))
	c.job.Ranges(len(from), 4, func(lo, hi int) { images(to[lo:hi], from[lo:hi]) })
	return to
}
