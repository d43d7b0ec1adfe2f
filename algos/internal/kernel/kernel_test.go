package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// guarded returns a buffer of n values between guards, and the whole of it.
func guarded[T any](n int, value func() T) (inner, whole []T) {
	const guard = 67
	whole = make([]T, n+2*guard)
	for i := range whole {
		whole[i] = value()
	}
	return whole[guard : guard+n : guard+n], whole
}

func checkTile[T Element](t *testing.T, name string, s Semiring[T], join func(a, b T) T, value func(*rand.Rand) T) {
	r := rand.New(rand.NewPCG(1, 2))
	draw := func() T {
		if r.IntN(4) == 0 {
			return s.None
		}
		return value(r)
	}
	lanes := Lanes[T]()
	for bits := TileBits; bits <= 7; bits++ {
		f, _ := guarded(lanes<<bits, draw)
		g, _ := guarded(lanes<<bits, draw)
		h, whole := guarded(lanes<<bits, draw)
		want := slices.Clone(whole)
		inner := want[(len(whole)-len(h))/2:]
		for i := range h {
			set, lane := i/lanes, i%lanes
			for sub := range set + 1 {
				if sub&^set != 0 {
					continue
				}
				v := join(f[sub*lanes+lane], g[(set^sub)*lanes+lane])
				if v > inner[i] == s.Max {
					inner[i] = v
				}
			}
		}
		s.Tile(h, f, g)
		if !slices.Equal(whole, want) {
			t.Errorf("%s, %d bits: differs from the scalar loop or wrote outside h", name, bits)
		}
	}
}

func sum[T Element](a, b T) T    { return a + b }
func larger[T Element](a, b T) T { return max(a, b) }

func TestTilesMatchScalarLoop(t *testing.T) {
	f64 := func(r *rand.Rand) float64 { return math.Ldexp(r.NormFloat64(), -r.IntN(2)*1060) }
	u16 := func(r *rand.Rand) uint16 { return uint16(r.Uint32()) }
	for _, s := range supported() {
		checkTile(t, s.Name+" MinSumF64", s.MinSumF64, sum, f64)
		checkTile(t, s.Name+" MaxSumF64", s.MaxSumF64, sum, f64)
		checkTile(t, s.Name+" MinMaxF64", s.MinMaxF64, larger, f64)
		checkTile(t, s.Name+" MinSumF32", s.MinSumF32, sum, (*rand.Rand).Float32)
		checkTile(t, s.Name+" MinSumU32", s.MinSumU32, sum, func(r *rand.Rand) uint32 { return r.Uint32N(None32) })
		checkTile(t, s.Name+" MinSumU16", s.MinSumU16, func(a, b uint16) uint16 { return uint16(min(int(a)+int(b), None16)) }, u16)
		checkTile(t, s.Name+" MinMaxU16", s.MinMaxU16, larger, u16)
	}
}

// exercise runs every ring kernel of a set and returns all buffers, guards included.
func exercise(s *Set, modular bool, rows, width int) [][]Vector {
	r := rand.New(rand.NewPCG(uint64(rows), uint64(width)))
	ring := s.Wrap
	if modular {
		ring = s.Mod
	}
	var all [][]Vector
	buffer := func(n int) []Vector {
		inner, whole := guarded(n, func() (v Vector) {
			for l := range v {
				if v[l] = r.Uint32(); modular {
					v[l] %= Prime
				}
			}
			v[0], v[1], v[2] = Prime-1, Prime-1, 0 // the overflow boundary
			return v
		})
		all = append(all, whole)
		return inner
	}
	ring.Spread(buffer(rows*(width+1)), buffer(rows*width), buffer(rows*width), rows, width)
	ring.Merge(buffer(rows*width), buffer(rows*width), buffer(rows*(width+1)), rows, width)
	ring.Product(buffer(2*width+1), buffer(width), buffer(width), rows-1)
	if modular {
		s.Butterflies(buffer(2*rows*min(width, RingLanes)), buffer(1)[0][:min(width, RingLanes)])
	}
	return all
}

func TestRingsMatchPortable(t *testing.T) {
	for _, s := range supported()[1:] {
		for rows := 1; rows <= 4; rows++ {
			for width := 1; width <= 33; width++ {
				for _, modular := range []bool{false, true} {
					got, want := exercise(s, modular, rows, width), exercise(portable(), modular, rows, width)
					if !slices.EqualFunc(got, want, slices.Equal) {
						t.Fatalf("%s, modular %v, %d rows of %d: differs from portable", s.Name, modular, rows, width)
					}
				}
			}
		}
	}
}

func TestProductAtOverflowBoundary(t *testing.T) {
	f := slices.Repeat([]Vector{{Prime - 1}}, 33)
	for _, s := range supported() {
		h := make([]Vector, 1)
		s.Mod.Product(h, f, f, 32)
		if got := Montgomery(h[0][0]); got != 33 {
			t.Errorf("%s: 33 products (-1)·(-1) sum to %d", s.Name, got)
		}
	}
}

func TestDisjoint(t *testing.T) {
	sets := [ScanWidth]uint32{}
	for i := range sets {
		sets[i] = uint32(i) | uint32(i)<<27
	}
	for _, s := range supported() {
		if got := s.Disjoint(&sets, 1|1<<30); got != 0x00550055 {
			t.Errorf("%s: mask %#x", s.Name, got)
		}
	}
}

func BenchmarkTile(b *testing.B) {
	for _, s := range supported() {
		benchmarkTile(b, s.Name+"/minsum-f64", s.MinSumF64)
		benchmarkTile(b, s.Name+"/minsum-u16", s.MinSumU16)
	}
}

func benchmarkTile[T Element](b *testing.B, name string, s Semiring[T]) {
	n := Lanes[T]() << 7
	h, f, g := make([]T, n), make([]T, n), make([]T, n)
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			s.Tile(h, f, g)
		}
		b.ReportMetric(float64(b.N*2187*Lanes[T]())/b.Elapsed().Seconds()/1e9, "Gsplits/s")
	})
}
