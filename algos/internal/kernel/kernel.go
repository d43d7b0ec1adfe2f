// Package kernel holds the inner loops of the library in three versions that
// give the same bits: portable Go, AVX2 and AVX-512.
//
// All of them work on vectors of 64 bytes, whatever the registers hold, so
// data layouts and operation counts are the same on every machine.
package kernel

import (
	"math"
	"os"
	"unsafe"
)

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel

// Element is a type that can fill the lanes of a tile.
type Element interface {
	float64 | float32 | uint32 | uint16
}

// Lanes returns the number of elements in a vector.
func Lanes[T Element]() int { return 64 / int(unsafe.Sizeof(T(0))) }

// TileBits is the least number of bits that a tile can have.
const TileBits = 3

// The values that stand for "no such part" in integer lanes. Sums of uint16
// saturate; finite sums of uint32 must stay below None32.
const (
	None16 = math.MaxUint16
	None32 = math.MaxInt32
)

// Semiring is a tile kernel with its identity.
type Semiring[T Element] struct {
	// Tile convolves each lane on its own. Its arguments hold the same
	// power-of-two number of vectors, at least 1<<TileBits.
	//
	//	for s := range sets {
	//		for t := range subsets(s) {
	//			h[s] = best(h[s], join(f[t], g[s^t]))
	//		}
	//	}
	Tile func(h, f, g []T)
	None T    // the result of having no split
	Max  bool // best is the maximum
}

// RingLanes is the number of lanes in a Vector.
const RingLanes = 16

// Vector is one element of a Ring for each of 16 independent problems.
type Vector = [RingLanes]uint32

// Ring is the steps of the ranked transform. Their arguments are rows of
// polynomials; rows and width are positive.
type Ring struct {
	// Spread is a zeta step. Rows of dst are one wider than those of lo and hi.
	//
	//	dst[row][i] = lo[row][i] + hi[row][i-1]
	Spread func(dst, lo, hi []Vector, rows, width int)

	// Merge is a Möbius step. Rows of src are one wider than those of lo and hi.
	//
	//	lo[row][i] = src[row][i]
	//	hi[row][i] -= src[row][i+1]
	Merge func(lo, hi, src []Vector, rows, width int)

	// Product multiplies two polynomials of equal length.
	//
	//	h[k] = sum(f[i] * g[degree+k-i])
	Product func(h, f, g []Vector, degree int)
}

// Set is one version of every kernel.
type Set struct {
	Name string

	MinSumF64, MaxSumF64, MinMaxF64 Semiring[float64]
	MinSumF32                       Semiring[float32]
	MinSumU32                       Semiring[uint32]
	MinSumU16, MinMaxU16            Semiring[uint16]

	// Wrap computes modulo 2^32. Mod computes modulo Prime, and its products
	// are Montgomery's: each is divided by 2^32.
	Wrap, Mod Ring

	// Butterflies is one stage of a number-theoretic transform, over blocks
	// of twice half = len(twiddles) vectors.
	//
	//	x, y := a[i], a[i+half]*twiddles[i]/2^32
	//	a[i], a[i+half] = x+y, x-y
	Butterflies func(a []Vector, twiddles []uint32)

	// Disjoint returns a mask with bit i on if sets[i]&set == 0.
	Disjoint func(sets *[ScanWidth]uint32, set uint32) uint32

	// Ceilings are the ways to add and take a minimum with no memory traffic.
	// Each runs a positive number of rounds, and returns the float64 pairs of one.
	Ceilings []func(rounds int) int
}

// ScanWidth is the number of sets that Disjoint tests at once.
const ScanWidth = 32

// Active is the fastest set that this CPU runs, or the slower one that the
// environment variable SUBSETCONV_KERNEL names.
var Active = choose(os.Getenv("SUBSETCONV_KERNEL"))

func choose(name string) *Set {
	sets := supported()
	for _, s := range sets {
		if s.Name == name {
			return s
		}
	}
	return sets[len(sets)-1]
}
