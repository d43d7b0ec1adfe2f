// Package ranked is the fast subset convolution of Björklund, Husfeldt, Kaski
// and Koivisto: zeta transforms with a polynomial for the rank, a pointwise
// product, and a Möbius transform, in O(2^n n²) ring operations.
//
// It goes depth first, one bit at a time. That blocks it for every cache and
// needs about 12 vectors a set, where whole ranked tables take 2(n+1). Below
// d bits of which j are set, an input can have only the ranks 0 to j, and
// only the ranks j to d of the output are ever read; no others are stored.
package ranked

import (
	"math"
	"sync"

	"github.com/subsetconv/subsetconv/algos/internal/kernel"
	"github.com/subsetconv/subsetconv/algos/internal/work"
)

// Transform convolves 16 pairs of set functions at once, a pair in each lane.
// Its buffers serve any number of runs.
type Transform struct {
	// F and G are the inputs and H the output. Each set has Width vectors: the
	// ranks of bits that the caller has already transformed.
	F, G, H []kernel.Vector

	ring        *kernel.Ring
	bits, width int
	terms       []int // the multiplications of a product, by the number of bits set
	root        level
}

// level holds the buffers of one depth of the recursion.
type level struct {
	f, g, h    []kernel.Vector
	next, fork *level // fork serves a branch that runs on another goroutine
}

// forkSets is the least number of sets that is worth a goroutine.
const forkSets = 1 << 10

// Bytes estimates the memory of a Transform.
func Bytes(bits, width, threads int) float64 {
	vectors := float64(width)
	for depth := 1; depth <= bits; depth++ {
		copies := min(float64(threads), math.Ldexp(1, depth-1))
		vectors += copies * math.Ldexp(float64(width+depth), -depth)
	}
	return math.Ldexp(3*64*vectors, bits)
}

// New returns a transform over the subsets of bits elements.
func New(ring *kernel.Ring, bits, width int) *Transform {
	t := &Transform{ring: ring, bits: bits, width: width, terms: make([]int, bits+1)}
	t.F, t.G, t.H = buffers(width << bits)
	for ones := range t.terms {
		for degree := ones; degree < width+bits; degree++ {
			t.terms[ones] += max(0, 2*min(degree, width+ones-1)-degree+1)
		}
	}
	return t
}

func buffers(n int) (f, g, h []kernel.Vector) {
	return make([]kernel.Vector, n), make([]kernel.Vector, n), make([]kernel.Vector, n)
}

// Run sets H to the convolution of F and G, and counts the operations of the lanes in use.
func (t *Transform) Run(job work.Job, lanes int) {
	job.Count(lanes * t.recurse(job, &t.root, t.H, t.F, t.G, 0, 0, job.Threads()))
}

// recurse handles the sets below depth bits of which ones are set, and returns its vector operations.
func (t *Transform) recurse(job work.Job, l *level, h, f, g []kernel.Vector, depth, ones, threads int) int {
	in, out := t.width+ones, t.width+depth-ones
	if depth == t.bits {
		t.ring.Product(h[:out], f[:in], g[:in], ones)
		return t.terms[ones]
	}
	half := 1 << (t.bits - depth - 1)
	if half >= forkSets && job.Cancelled() {
		return 0
	}
	if l.next == nil {
		l.f, l.g, l.h = buffers((t.width + depth + 1) * half)
		l.next, l.fork = new(level), new(level)
	}

	var ops int
	if threads > 1 && half >= forkSets {
		ops = t.both(job, l, h, f, g, depth, ones, threads)
	} else {
		ops = t.recurse(job, l.next, l.h, f, g, depth+1, ones, 1) + t.withBit(job, l, h, f, g, depth, ones, 1)
	}
	for at := 0; goesOn(job, at, half); at += forkSets {
		t.ring.Merge(h[at*out:], h[(half+at)*out:], l.h[at*(out+1):], min(half, forkSets), out)
	}
	return ops + half*(2*(in+1)+out)
}

// goesOn lets a long step over rows be cancelled, at no cost to the many short ones.
func goesOn(job work.Job, at, rows int) bool { return at == 0 || at < rows && !job.Cancelled() }

// withBit handles the sets that have the next bit, into the upper half of h.
func (t *Transform) withBit(job work.Job, l *level, h, f, g []kernel.Vector, depth, ones, threads int) int {
	half, in, out := 1<<(t.bits-depth-1), t.width+ones, t.width+depth-ones
	for at := 0; goesOn(job, at, half); at += forkSets {
		t.ring.Spread(l.f[at*(in+1):], f[at*in:], f[(half+at)*in:], min(half, forkSets), in)
		t.ring.Spread(l.g[at*(in+1):], g[at*in:], g[(half+at)*in:], min(half, forkSets), in)
	}
	return t.recurse(job, l.next, h[half*out:], l.f, l.g, depth+1, ones+1, threads)
}

func (t *Transform) both(job work.Job, l *level, h, f, g []kernel.Vector, depth, ones, threads int) int {
	var wg sync.WaitGroup
	var without int
	wg.Go(func() { without = t.recurse(job, l.fork, l.h, f, g, depth+1, ones, threads/2) })
	with := t.withBit(job, l, h, f, g, depth, ones, threads-threads/2)
	wg.Wait()
	return with + without
}
