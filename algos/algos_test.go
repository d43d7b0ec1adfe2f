package algos_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/algos/wide"
	_ "github.com/subsetconv/subsetconv/internal/seeded"
)

var inf = math.Inf(1)

// shape is a family of values. One table of them serves every variant.
type shape struct {
	name             string
	integers, signed bool
	draw             func(r *rand.Rand) float64
}

func pick(r *rand.Rand, values ...float64) float64 { return values[r.IntN(len(values))] }

var shapes = []shape{
	{"zeros", true, false, func(*rand.Rand) float64 { return 0 }},
	{"ties", true, false, func(r *rand.Rand) float64 { return float64(r.IntN(3)) }},
	{"small integers", true, false, func(r *rand.Rand) float64 { return float64(1 + r.IntN(40)) }},
	{"signed integers", true, true, func(r *rand.Rand) float64 { return float64(r.IntN(40) - 20) }},
	{"integers near 2^53", true, false, func(r *rand.Rand) float64 { return float64(1<<53 - r.IntN(9)) }},
	{"16-bit boundary", false, false, func(r *rand.Rand) float64 { return pick(r, 0, 32767, 32767, 32767, 32768) }},
	{"31-bit integers", false, true, func(r *rand.Rand) float64 { return float64(r.IntN(1<<30) - 1<<29) }},
	{"below one", false, false, (*rand.Rand).Float64},
	{"signed", false, true, (*rand.Rand).NormFloat64},
	{"clustered", false, false, func(r *rand.Rand) float64 { return pick(r, 1, 1, 1, 1, 1e6) + r.Float64()*1e-9 }},
	{"clustered with an outlier", false, false, func(r *rand.Rand) float64 { return float64(min(r.IntN(500), 1)) * (1 + r.Float64()*1e-9) }},
	{"near powers of two", false, false, func(r *rand.Rand) float64 {
		return math.Ldexp(pick(r, 1, 1-0x1p-53, 1+0x1p-52), r.IntN(16)-8)
	}},
	{"2^60 wide", false, false, func(r *rand.Rand) float64 { return math.Exp2(60 * r.Float64()) }},
	{"1e-300 to 1e300", false, false, func(r *rand.Rand) float64 { return math.Pow(10, 600*r.Float64()-300) }},
	{"subnormal", false, false, func(r *rand.Rand) float64 { return float64(r.IntN(50)) * 5e-324 }},
	{"near overflow", false, false, func(r *rand.Rand) float64 { return math.MaxFloat64 / 2 * pick(r, 1, 0.99, 0.6) }},
}

func (s shape) suits(v algos.Variant, eps float64) bool {
	return (s.integers || v.Op != algos.OpSumProd && v.Name != "minsum-bounded") && (!s.signed || eps == 0)
}

func none(op algos.Op) float64 {
	switch op {
	case algos.OpMaxSum:
		return -inf
	case algos.OpSumProd:
		return 0
	}
	return inf
}

// table draws 2^n values, with shares of them missing or zero.
func (s shape) table(r *rand.Rand, op algos.Op, n int, missing, zeros float64) []float64 {
	t := make([]float64, 1<<n)
	for i := range t {
		switch u := r.Float64(); {
		case u < missing:
			t[i] = none(op)
		case u >= missing+zeros || s.name == "integers near 2^53":
			t[i] = s.draw(r)
		case s.signed && op == algos.OpMinMax:
			t[i] = -inf
		}
	}
	return t
}

// definition shares no code with the library.
func definition(op algos.Op, f, g []float64) []float64 {
	h := slices.Repeat([]float64{none(op)}, len(f))
	for a, x := range f {
		for rest, b := (len(f)-1)^a, 0; ; b = (b - rest) & rest {
			switch y := g[b]; op {
			case algos.OpMinSum:
				h[a|b] = min(h[a|b], x+y)
			case algos.OpMaxSum:
				h[a|b] = max(h[a|b], x+y)
			case algos.OpMinMax:
				h[a|b] = min(h[a|b], max(x, y))
			case algos.OpSumProd:
				const p = algos.Modulus
				h[a|b] = float64((int64(h[a|b]) + (int64(x)%p+p)*(int64(y)%p+p)) % p)
			}
			if b == rest {
				break
			}
		}
	}
	return h
}

// within checks the guarantee both in float64 and in exact arithmetic.
func within(op algos.Op, eps, got, want float64) bool {
	if got == want || eps == 0 || math.IsInf(want, 0) || math.IsInf(got, 0) || math.IsNaN(got) {
		return got == want
	}
	if op == algos.OpMaxSum {
		eps = -eps
	}
	bound := big.NewFloat(eps).SetPrec(300)
	bound.Mul(bound.Add(bound, big.NewFloat(1)), big.NewFloat(want))
	if side := big.NewFloat(got).Cmp(bound); eps < 0 {
		return got < want && got >= (1+eps)*want && side >= 0
	} else {
		return got > want && got <= (1+eps)*want && side <= 0
	}
}

type failer interface{ Fatalf(string, ...any) }

func check(t failer, v algos.Variant, f, g, want []float64, opt algos.Options) ([]float64, algos.Stats) {
	var stats algos.Stats
	opt.Variant, opt.Stats = v.Name, &stats
	keptF, keptG := slices.Clone(f), slices.Clone(g)
	got, err := algos.Convolve(context.Background(), v.Op, f, g, &opt)
	if err != nil || len(got) != len(want) {
		t.Fatalf("%s: %d values, error %v", v.Name, len(got), err)
	}
	if !slices.Equal(f, keptF) || !slices.Equal(g, keptG) {
		t.Fatalf("%s modified its input", v.Name)
	}
	for set := range want {
		if !within(v.Op, opt.Eps, got[set], want[set]) {
			t.Fatalf("%s, eps %v: h[%d] = %v, exact %v", v.Name, opt.Eps, set, got[set], want[set])
		}
	}
	return got, stats
}

func TestEveryVariantKeepsItsGuarantee(t *testing.T) {
	for _, v := range algos.Variants() {
		t.Run(v.Name, rapid.MakeCheck(func(t *rapid.T) {
			eps := 0.0
			if v.NeedsEps || v.TakesEps && rapid.Bool().Draw(t, "approximate") {
				eps = rapid.OneOf(rapid.SampledFrom([]float64{1, 0.5, 0.25, 0.1}), rapid.Float64Range(0.05, 1)).Draw(t, "eps")
			}
			r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
			s := shapes[r.IntN(len(shapes))]
			for !s.suits(v, eps) {
				s = shapes[r.IntN(len(shapes))]
			}
			n := r.IntN(8)
			f := s.table(r, v.Op, n, pick(r, 0, 0, 0, 0.3, 0.9, 1), pick(r, 0, 0, 0.2))
			g := s.table(r, v.Op, n, pick(r, 0, 0, 0.3, 0.9), pick(r, 0, 0, 0.2))
			if r.IntN(5) == 0 {
				g = f
			}
			t.Logf("%s, n = %d", s.name, n)
			check(t, v, f, g, definition(v.Op, f, g), algos.Options{Eps: eps})
		}))
	}
}

func variant(name string) algos.Variant {
	all := algos.Variants()
	return all[slices.IndexFunc(all, func(v algos.Variant) bool { return v.Name == name })]
}

// Narrow lanes, blocks, repairs and threads only come into play at larger n.
func TestFastVariantsOnEveryShape(t *testing.T) {
	lanes := map[string]bool{}
	r := rand.New(rand.NewPCG(3, 4))
	for _, op := range []algos.Op{algos.OpMinSum, algos.OpMaxSum, algos.OpMinMax} {
		for _, s := range shapes {
			for _, missing := range []float64{0, 0.97} {
				f, g := s.table(r, op, 13, missing, 0), s.table(r, op, 13, missing, pick(r, 0, 0.001))
				want := definition(op, f, g)
				_, stats := check(t, variant(string(op)+"-tiled"), f, g, want, algos.Options{})
				lanes["tiled "+stats.Lanes] = true
				if op == algos.OpMinMax {
					_, stats = check(t, variant("minmax-bucketed"), f, g, want, algos.Options{})
					lanes["bucketed "+stats.Lanes] = true
				}
				for _, eps := range []float64{1, 0.1, 1e-4, 1e-17} {
					if op != algos.OpMinMax && !s.signed {
						_, stats = check(t, variant(string(op)+"-quantized"), f, g, want, algos.Options{Eps: eps})
						lanes[string(op)+" "+stats.Lanes] = true
					}
				}
			}
		}
	}
	for _, route := range []string{
		"tiled uint16", "tiled uint32", "tiled float64", "bucketed uint16", "bucketed float64",
		"minsum uint16", "minsum float32", "minsum float64", "maxsum uint16", "maxsum float32", "maxsum float64",
	} {
		if !lanes[route] {
			t.Errorf("no case took the route %q", route)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	for _, v := range algos.Variants() {
		n, s, eps := 12, shapes[2], 0.0
		if v.NeedsEps {
			eps = 1
		}
		if strings.HasSuffix(v.Name, "-tiled") || strings.HasSuffix(v.Name, "-quantized") || v.Name == "minmax-bucketed" {
			n, s = 16, shapes[7]
		} else if v.Name == "sumprod-fast" {
			n = 15
		}
		r := rand.New(rand.NewPCG(5, 6))
		f, g := s.table(r, v.Op, n, 0.1, 0), s.table(r, v.Op, n, 0.1, 0)
		want := definition(v.Op, f, g)
		one, statsOne := check(t, v, f, g, want, algos.Options{Eps: eps, Threads: 1})
		five, statsFive := check(t, v, f, g, want, algos.Options{Eps: eps, Threads: 5})
		if !slices.Equal(one, five) || statsOne != statsFive || statsOne.Ops == 0 {
			t.Errorf("%s: one thread gives %+v and five give %+v, or other values", v.Name, statsOne, statsFive)
		}
	}
}

func TestTilesSkipWork(t *testing.T) {
	const n, all = 15, 14348907
	r := rand.New(rand.NewPCG(7, 8))
	f, g := shapes[7].table(r, algos.OpMinSum, n, 0, 0), shapes[7].table(r, algos.OpMinSum, n, 0, 0)
	ops := func(f, g []float64) float64 {
		_, stats := check(t, variant("minsum-tiled"), f, g, definition(algos.OpMinSum, f, g), algos.Options{})
		return float64(stats.Ops) / all
	}
	if share := ops(f, g); share != 1 {
		t.Errorf("dense tables: %v of the splits", share)
	}
	if share := ops(f, slices.Clone(f)); share > 0.53 {
		t.Errorf("equal tables: %v of the splits", share)
	}
	for set := range f {
		if set>>7&(set>>8) != 0 { // keeps the independent sets of a path
			f[set] = inf
		}
	}
	if share := ops(f, g); share > 0.7 {
		t.Errorf("mostly infinite blocks: %v of the splits", share)
	}
}

func TestBareNamesSayWhatTheyChose(t *testing.T) {
	for _, c := range []struct {
		op     algos.Op
		n      int
		shape  shape
		eps    float64
		sparse bool
		want   string
	}{
		{algos.OpMinSum, 2, shapes[7], 0, false, "minsum-naive"},
		{algos.OpMinSum, 12, shapes[7], 0, false, "minsum-tiled"},
		{algos.OpMinSum, 15, shapes[7], 0.1, false, "minsum-quantized"},
		{algos.OpMinSum, 15, shapes[7], 0.1, true, "minsum-tiled"},
		{algos.OpMaxSum, 17, shapes[2], 0.1, false, "maxsum-tiled"},
		{algos.OpMinMax, 17, shapes[7], 0, false, "minmax-bucketed"},
		{algos.OpMinMax, 17, shapes[10], 0, false, "minmax-tiled"},
		{algos.OpSumProd, 12, shapes[2], 0, false, "sumprod-fast"},
	} {
		var stats algos.Stats
		f := c.shape.table(rand.New(rand.NewPCG(1, 1)), c.op, c.n, 0.5, 0)
		if c.sparse {
			copy(f[1<<12:], slices.Repeat([]float64{inf}, len(f)))
		}
		if _, err := algos.Convolve(t.Context(), c.op, f, f, &algos.Options{Eps: c.eps, Stats: &stats}); err != nil || stats.Variant != c.want {
			t.Errorf("%s at n = %d chose %s (%v), want %s", c.op, c.n, stats.Variant, err, c.want)
		}
	}
}

func TestWideValues(t *testing.T) {
	for _, v := range algos.Variants() {
		if !v.Wide {
			continue
		}
		for seed := range uint64(6) {
			r := rand.New(rand.NewPCG(seed, 9))
			logM := int64(1 << 20)
			if strings.HasSuffix(v.Name, "-weak") {
				logM = 3000
			}
			draw := func() []wide.Float {
				table := make([]wide.Float, 1<<seed)
				for i := range table {
					table[i] = wide.New(pick(r, 0, none(v.Op), 1, 1.1, 1.3, 1.5, 1.7, 1.9), r.Int64N(3)*logM-logM+r.Int64N(9))
				}
				return table
			}
			f, g := draw(), draw()
			got, err := algos.ConvolveWide(t.Context(), v.Op, f, g, &algos.Options{Variant: v.Name, Eps: 0.25})
			if err != nil {
				t.Fatal(err)
			}
			for set := range got {
				want := wideDefinition(v.Op, f, g, set)
				lo, hi := want, want
				if v.NeedsEps && v.Op == algos.OpMinSum {
					hi = want.Scale(1.25)
				} else if v.NeedsEps {
					lo = want.Scale(0.75)
				}
				if got[set].Less(lo) || hi.Less(got[set]) {
					t.Fatalf("%s: h[%d] = %v, exact %v", v.Name, set, got[set], want)
				}
			}
		}
	}
}

func wideDefinition(op algos.Op, f, g []wide.Float, set int) wide.Float {
	order := func(a, b wide.Float) int { return a.Add(b.Neg()).Sign() }
	best := wide.Of(none(op))
	for sub := range set + 1 {
		if sub&^set != 0 || f[sub].IsInf() || g[set^sub].IsInf() {
			continue
		}
		v := f[sub].Add(g[set^sub])
		if op == algos.OpMinMax {
			v = slices.MaxFunc([]wide.Float{f[sub], g[set^sub]}, order)
		}
		if order(v, best) > 0 == (op == algos.OpMaxSum) {
			best = v
		}
	}
	return best
}

func TestBadRequests(t *testing.T) {
	one, big := []float64{1}, slices.Repeat([]float64{1}, 1<<16)
	spread := slices.Concat(big[1:], []float64{4e6})
	for _, c := range []struct {
		op   algos.Op
		f, g []float64
		opt  algos.Options
		kind error
		says string
	}{
		{algos.OpMinSum, one, []float64{1, 2}, algos.Options{}, algos.ErrInput, "f has 1 values and g has 2"},
		{algos.OpMinSum, nil, nil, algos.Options{}, algos.ErrInput, "power of two"},
		{algos.OpMinMax, big[:3], big[:3], algos.Options{}, algos.ErrInput, "power of two"},
		{algos.OpMinMax, one, []float64{math.NaN()}, algos.Options{}, algos.ErrInput, "g[0] is NaN"},
		{algos.OpMinSum, []float64{-inf}, one, algos.Options{}, algos.ErrInput, "f[0] is -Inf"},
		{algos.OpMaxSum, []float64{inf}, one, algos.Options{}, algos.ErrInput, "f[0] is +Inf"},
		{algos.OpMinSum, []float64{1e308}, []float64{1e308}, algos.Options{}, algos.ErrInput, "overflows"},
		{algos.OpMaxSum, []float64{-1e308}, []float64{-1e308}, algos.Options{}, algos.ErrInput, "overflows"},
		{algos.OpMinSum, []float64{-1}, one, algos.Options{Eps: 0.1}, algos.ErrInput, "negative"},
		{algos.OpMinSum, one, one, algos.Options{Eps: 1.5}, algos.ErrInput, "eps is 1.5"},
		{algos.OpMinSum, one, one, algos.Options{Eps: math.NaN()}, algos.ErrInput, "eps is NaN"},
		{algos.OpMinSum, one, one, algos.Options{Threads: -1}, algos.ErrInput, "threads"},
		{algos.OpMinSum, one, one, algos.Options{Variant: "minsum-weak"}, algos.ErrInput, "needs an eps"},
		{algos.OpMinSum, one, one, algos.Options{Variant: "minmax"}, algos.ErrInput, "computes minmax"},
		{"sum", one, one, algos.Options{}, algos.ErrInput, `"sum"`},
		{algos.OpSumProd, []float64{0.5}, one, algos.Options{}, algos.ErrInput, "integers"},
		{algos.OpSumProd, []float64{inf}, one, algos.Options{}, algos.ErrInput, "integers"},
		{algos.OpMinSum, []float64{0.5}, one, algos.Options{Variant: "minsum-bounded"}, algos.ErrUnsupported, "integers"},
		{algos.OpMinSum, one, one, algos.Options{Variant: "minsum-strong", Eps: 1e-12}, algos.ErrUnsupported, "at least"},
		{algos.OpMinSum, spread, spread, algos.Options{Variant: "minsum-bounded"}, algos.ErrTooLarge, "2 TiB"},
		{algos.OpMinSum, []float64{0, 1e9}, big[:2], algos.Options{Variant: "minsum-bounded"}, algos.ErrTooLarge, "evaluation points"},
		{algos.OpMinSum, big, big, algos.Options{MemoryLimit: 1 << 10}, algos.ErrTooLarge, "the limit is 1 KiB"},
	} {
		if _, err := algos.Convolve(t.Context(), c.op, c.f, c.g, &c.opt); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want %v saying %q", err, c.kind, c.says)
		}
	}
}

func TestProgressAndCancellation(t *testing.T) {
	for _, v := range algos.Variants() {
		n := 11
		if strings.HasSuffix(v.Name, "-naive") {
			n = 14
		}
		f := shapes[2].table(rand.New(rand.NewPCG(1, 1)), v.Op, n, 0, 0)
		var seen []float64
		opt := &algos.Options{Variant: v.Name, Eps: 1, Progress: func(done float64) { seen = append(seen, done) }}
		if _, err := algos.Convolve(t.Context(), v.Op, f, f, opt); err != nil || !slices.IsSorted(seen) || len(seen) == 0 || seen[len(seen)-1] != 1 {
			t.Fatalf("%s reported %v, error %v", v.Name, seen, err)
		}
		if seen[0] == 1 {
			continue // done in one step
		}
		ctx, cancel := context.WithCancel(t.Context())
		opt.Progress = func(float64) { cancel() }
		if h, err := algos.Convolve(ctx, v.Op, f, f, opt); h != nil || !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: error %v", v.Name, err)
		}
		cancel()
	}
}

// countdown is a context that is cancelled from its k-th poll on.
type countdown struct {
	context.Context
	left *int
}

func (c countdown) Err() error {
	if *c.left--; *c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAtAnyPointIsClean(t *testing.T) {
	f := shapes[2].table(rand.New(rand.NewPCG(1, 1)), algos.OpSumProd, 7, 0, 0)
	for _, v := range algos.Variants() {
		for polls := 0; polls < 400; polls += 1 + polls/20 {
			left := polls
			_, err := algos.Convolve(countdown{t.Context(), &left}, v.Op, f, f, &algos.Options{Variant: v.Name, Eps: 0.5, Threads: 1})
			if (left < 0) != errors.Is(err, context.Canceled) {
				t.Fatalf("%s, cancelled at poll %d: error %v", v.Name, polls, err)
			}
		}
	}
}

func TestSumProdReducesItsInput(t *testing.T) {
	f := slices.Repeat([]uint32{math.MaxUint32}, 1<<9)
	want := uint32(uint64(math.MaxUint32) * math.MaxUint32 % algos.Modulus * 512 % algos.Modulus)
	for _, name := range []string{"sumprod-naive", "sumprod-fast"} {
		if h, err := algos.SumProd(t.Context(), f, f, &algos.Options{Variant: name}); err != nil || h[511] != want {
			t.Errorf("%s: error %v or a wrong value", name, err)
		}
	}
}

func ExampleMinSum() {
	// Index 3 is the set of both elements: its best split is f[1] + g[2].
	f := []float64{0, 2, 7, 20}
	g := []float64{0, 6, 3, 20}
	h, err := algos.MinSum(context.Background(), f, g, nil)
	fmt.Println(h, err)
	// Output: [0 2 3 5] <nil>
}

func ExampleOptions() {
	var stats algos.Stats
	opt := &algos.Options{Variant: "minsum-weak", Eps: 0.5, Stats: &stats}
	h, err := algos.MinSum(context.Background(), []float64{0, 3}, []float64{10, 20}, opt)
	fmt.Println(h, stats.Variant, err)
	// Output: [10 14] minsum-weak <nil>
}
