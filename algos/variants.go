package algos

import (
	"cmp"
	"fmt"

	"github.com/subsetconv/subsetconv/algos/wide"
)

// Variant describes an algorithm that [Options].Variant can name.
type Variant struct {
	Name     string
	Op       Op
	Summary  string
	TakesEps bool // it uses Options.Eps
	NeedsEps bool // it has no exact mode
	Wide     bool // it serves ConvolveWide
}

// Variants lists every variant. Those named after an [Op] choose among the
// others; each of the others always runs the algorithm that it names.
func Variants() []Variant {
	list := make([]Variant, len(registry))
	for i, v := range registry {
		list[i] = Variant{v.name, v.op, v.summary, v.eps != exact, v.eps == approximate, v.wides != nil}
	}
	return list
}

type accuracy int

const (
	exact accuracy = iota
	approximate
	either
)

// The forms that an algorithm can be written in. Convolve converts to the one it finds.
type (
	floatFunc   func(c *call, f, g table) ([]float64, error)
	wideFunc    func(c *call, f, g []wide.Float) ([]wide.Float, error)
	residueFunc func(c *call, f, g []uint32) ([]uint32, error)
)

type variant struct {
	name     string
	op       Op
	eps      accuracy
	floats   floatFunc
	wides    wideFunc
	residues residueFunc
	summary  string
}

var registry = []variant{
	{"minsum", OpMinSum, either, fastestSum, fastestWide, nil, "the fastest route: exact, or within eps if given"},
	{"minsum-naive", OpMinSum, exact, naive, naiveWide, nil, "the textbook loop, O(3^n)"},
	{"minsum-tiled", OpMinSum, exact, tiled, nil, nil, "all 3^n splits on vectors and all cores"},
	{"minsum-bounded", OpMinSum, exact, bounded, nil, nil, "integers of range M, Õ(2^n M)"},
	{"minsum-weak", OpMinSum, approximate, nil, weak, nil, "scaling, Õ(2^n log M / ε)"},
	{"minsum-simple", OpMinSum, approximate, nil, simple, nil, "Sum-to-Max covering, Õ(2^(3n/2) / ε)"},
	{"minsum-strong", OpMinSum, approximate, nil, strong, nil, "distant and close pairs, Õ(2^(3n/2) / √ε)"},
	{"minsum-quantized", OpMinSum, approximate, quantized, nil, nil, "tiles in narrow lanes, certified set by set"},

	{"minmax", OpMinMax, exact, fastestMinMax, fastestWide, nil, "the fastest route"},
	{"minmax-naive", OpMinMax, exact, naive, naiveWide, nil, "the textbook loop, O(3^n)"},
	{"minmax-tiled", OpMinMax, exact, tiled, nil, nil, "all 3^n splits on vectors and all cores"},
	{"minmax-bucketed", OpMinMax, exact, bucketed, nil, nil, "16-bit tiles over buckets, then a scan of one"},
	{"minmax-chunked", OpMinMax, exact, nil, chunked, nil, "Boolean convolutions over chunks, Õ(2^(3n/2))"},
	{"minmax-via-minsum", OpMinMax, exact, nil, viaMinSum, nil, "reduction to approximate min-sum, Õ(2^(3n/2))"},

	{"maxsum", OpMaxSum, either, fastestSum, fastestWide, nil, "the fastest route: exact, or within eps if given"},
	{"maxsum-naive", OpMaxSum, exact, naive, naiveWide, nil, "the textbook loop, O(3^n)"},
	{"maxsum-tiled", OpMaxSum, exact, tiled, nil, nil, "all 3^n splits on vectors and all cores"},
	{"maxsum-weak", OpMaxSum, approximate, nil, weak, nil, "scaling, Õ(2^n log M / ε)"},
	{"maxsum-strong", OpMaxSum, approximate, nil, strongMaxSum, nil, "distant and close pairs, Õ(2^(3n/2) / √ε)"},
	{"maxsum-quantized", OpMaxSum, approximate, quantized, nil, nil, "tiles in narrow lanes, certified set by set"},

	{"sumprod", OpSumProd, exact, nil, nil, fastestSumProd, "the fastest route"},
	{"sumprod-naive", OpSumProd, exact, nil, nil, naiveSumProd, "the textbook loop, O(3^n)"},
	{"sumprod-fast", OpSumProd, exact, nil, nil, fastSumProd, "ranked zeta and Möbius transforms, O(2^n n²)"},
}

// Check returns the error that a call of op would give for these options, whatever its input.
func (o *Options) Check(op Op) error {
	_, err := resolve(op, *cmp.Or(o, &Options{}))
	return err
}

func resolve(op Op, opt Options) (variant, error) {
	name := cmp.Or(opt.Variant, string(op))
	for _, v := range registry {
		switch {
		case v.name != name:
			continue
		case v.op != op:
			return v, fmt.Errorf("%w: %s computes %s, and this needs a %s variant", ErrInput, name, v.op, op)
		case !(opt.Eps >= 0 && opt.Eps <= 1):
			return v, fmt.Errorf("%w: eps is %v, and must be above 0 and at most 1", ErrInput, opt.Eps)
		case opt.Eps == 0 && v.eps == approximate:
			return v, fmt.Errorf("%w: %s needs an eps above 0 and at most 1", ErrInput, name)
		case opt.Threads < 0 || opt.MemoryLimit < 0:
			return v, fmt.Errorf("%w: threads and the memory limit must not be negative", ErrInput)
		}
		return v, nil
	}
	return variant{}, fmt.Errorf("%w: no variant is named %q", ErrInput, name)
}
