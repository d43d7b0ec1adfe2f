package algos

import (
	"github.com/subsetconv/subsetconv/algos/internal/kernel"
	"github.com/subsetconv/subsetconv/algos/wide"
)

// The rule of the bare names. Each threshold is the least n at which a route
// beats the one before it; docs/choosing.md states the rule for users.
const (
	tiledFromN     = 8
	quantizedFromN = 15
	bucketedFromN  = 17
	transformFromN = 9
)

func (c *call) choose(suffix string) { c.stats.Variant = string(c.op) + "-" + suffix }

func fastestSum(c *call, f, g table) ([]float64, error) {
	if c.eps > 0 && c.n >= quantizedFromN && c.integerSpread(f, g) >= kernel.None16 {
		c.choose("quantized")
		return quantized(c, f, g)
	}
	return fastestPlain(c, f, g)
}

func fastestMinMax(c *call, f, g table) ([]float64, error) {
	if c.n >= bucketedFromN && c.integerSpread(f, g) >= kernel.None16 {
		c.choose("bucketed")
		return bucketed(c, f, g)
	}
	return fastestPlain(c, f, g)
}

func fastestPlain(c *call, f, g table) ([]float64, error) {
	if c.n < tiledFromN {
		c.choose("naive")
		return naive(c, f, g)
	}
	c.choose("tiled")
	return tiled(c, f, g)
}

func fastestWide(c *call, f, g []wide.Float) ([]wide.Float, error) {
	c.choose("naive")
	return naiveWide(c, f, g)
}

func fastestSumProd(c *call, f, g []uint32) ([]uint32, error) {
	if c.n < transformFromN {
		c.choose("naive")
		return naiveSumProd(c, f, g)
	}
	c.choose("fast")
	return fastSumProd(c, f, g)
}
