// Package tile evaluates all 3^n splits of a subset convolution on vector kernels.
//
// A set index is cut in two. The splits (A, B) of its high bits are
// independent convolutions over the low bits, so they fill the vector lanes
// and no shuffle is ever needed. One pass interleaves a vector's worth of
// them. Within a pass the threads take disjoint blocks of the result, and
// recurse three ways from blocks that fit L2 down to leaves that fit L1.
package tile

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/subsetconv/subsetconv/algos/internal/kernel"
	"github.com/subsetconv/subsetconv/algos/internal/work"
)

// Sizes, as the base-2 logarithm of a number of vectors.
const (
	leafBits  = 7  // three leaves take 24 KiB
	blockBits = 12 // three blocks take 768 KiB
)

// Bytes estimates the memory of Convolve, result included, for elements of the given size.
func Bytes(n, size, threads int) float64 {
	return math.Ldexp(float64(size)+128.0/16, n) + float64(min(threads, 1<<max(n-blockBits, 0))*64<<blockBits)
}

// Convolve returns the subset convolution of f and g in a semiring.
func Convolve[T kernel.Element](job work.Job, ring kernel.Semiring[T], f, g []T) []T {
	if size := len(f); size < 1<<kernel.TileBits {
		padding := filled(1<<kernel.TileBits-size, ring.None)
		return Convolve(job, ring, slices.Concat(f, padding), slices.Concat(g, padding))[:size]
	}
	n, lanes := bits.Len(uint(len(f)))-1, kernel.Lanes[T]()
	same := slices.Equal(f, g)
	low := n - highBits(n, lanes, same)
	splits := liveSplits(f, g, low, ring.None, same)

	p := newPass(job, ring, low)
	h := make([]T, len(f))
	job.Ranges(len(h), 2, func(lo, hi int) { fill(h[lo:hi], ring.None) })
	passes := (len(splits) + lanes - 1) / lanes
	for i := 0; i < passes && !job.Cancelled(); i++ {
		p.job, p.splits = job.Part(i, passes), splits[i*lanes:min((i+1)*lanes, len(splits))]
		p.run(h, f, g)
	}
	return h
}

// highBits balances empty lanes, which more high bits make rarer, against the
// cost of interleaving, which they raise.
func highBits(n, lanes int, same bool) int {
	const movesPerSplit = 10 // moving an element in and out, in vector splits
	best, bestCost := 0, math.Inf(1)
	first := 0
	if n > 16 {
		first = 4 // keeps the interleaved copies within the size that Bytes states
	}
	for high := first; high <= min(n-kernel.TileBits, 7); high++ {
		splits := pow3(high)
		if same {
			splits = splits/2 + 1
		}
		cost := float64((splits+lanes-1)/lanes) * (float64(pow3(n-high)) + float64(movesPerSplit*lanes<<(n-high)))
		if cost < bestCost {
			best, bestCost = high, cost
		}
	}
	return best
}

// split is the offsets in f and g of two disjoint sets of high bits.
type split [2]int

// liveSplits lists the splits of the high bits that have a part on both
// sides. If f and g are the same, one of each mirrored pair is enough.
func liveSplits[T kernel.Element](f, g []T, low int, none T, same bool) []split {
	live := func(table []T) []bool {
		out := make([]bool, len(table)>>low)
		for i := range out {
			out[i] = holds(table[i<<low:][:1<<low], none)
		}
		return out
	}
	inF, inG := live(f), live(g)
	var splits []split
	for set := range inF {
		for a := set; ; a = (a - 1) & set {
			if b := set ^ a; inF[a] && inG[b] && (!same || a >= b) {
				splits = append(splits, split{a << low, b << low})
			}
			if a == 0 {
				break
			}
		}
	}
	return splits
}

// pass convolves one vector's worth of splits.
type pass[T kernel.Element] struct {
	job    work.Job
	ring   kernel.Semiring[T]
	splits []split

	low, block, leaf int // bits of a lane, of a thread's block and of a leaf
	workers          int
	f, g             operand[T]
	results          [][]T // a block for each worker
	order            []int // the blocks of the result, costliest first
}

func newPass[T kernel.Element](job work.Job, ring kernel.Semiring[T], low int) *pass[T] {
	p := &pass[T]{ring: ring, low: low, block: min(low, blockBits), workers: job.Workers(float64(pow3(low)))}
	if p.workers > 1 {
		// The costliest of 2^k blocks is (2/3)^k of the work.
		spread := 2 + 2*bits.Len(uint(p.workers-1))
		p.block = min(p.block, max(low-spread, leafBits))
	}
	p.leaf = min(low, leafBits)
	p.f, p.g = newOperand[T](low, p.leaf), newOperand[T](low, p.leaf)
	p.order = make([]int, 1<<(low-p.block))
	for i := range p.order {
		p.order[i] = i
	}
	slices.SortStableFunc(p.order, func(a, b int) int { return cmp.Compare(bits.OnesCount(uint(b)), bits.OnesCount(uint(a))) })
	p.results = make([][]T, min(p.workers, len(p.order)))
	for i := range p.results {
		p.results[i] = make([]T, kernel.Lanes[T]()<<p.block)
	}
	return p
}

func (p *pass[T]) run(h, f, g []T) {
	p.interleave(f, g)
	blocks := len(p.order)
	total := float64(pow3(p.low - p.block))
	var done atomic.Int64
	p.job.Each(p.workers, blocks, func(worker, i int) {
		set, out := p.order[i], p.results[worker]
		fill(out, p.ring.None)
		leaves := 0
		for sub := set; !p.job.Cancelled(); sub = (sub - 1) & set {
			leaves += p.recurse(out, blocks+sub, blocks+(set^sub))
			if sub == 0 {
				break
			}
		}
		if leaves > 0 {
			p.collect(h[set<<p.block:], out)
		}
		p.job.Count(leaves * pow3(p.leaf) * len(p.splits))
		p.job.Report(float64(done.Add(1<<bits.OnesCount(uint(set)))) / total)
	})
}

// recurse folds two nodes of the operands' trees into h, and returns the number of leaves that it ran.
func (p *pass[T]) recurse(h []T, f, g int) int {
	if p.f.live[f]&p.g.live[g] == 0 {
		return 0
	}
	if leaves := len(p.f.live) / 2; f >= leaves {
		p.ring.Tile(h, p.f.data[(f-leaves)*len(h):][:len(h)], p.g.data[(g-leaves)*len(h):][:len(h)])
		return 1
	}
	lo, hi := h[:len(h)/2], h[len(h)/2:]
	return p.recurse(hi, 2*f+1, 2*g) + p.recurse(lo, 2*f, 2*g) + p.recurse(hi, 2*f, 2*g+1)
}

func pow3(n int) int {
	p := 1
	for range n {
		p *= 3
	}
	return p
}

func filled[T kernel.Element](n int, v T) []T { return slices.Repeat([]T{v}, n) }

func fill[T kernel.Element](a []T, v T) {
	a[0] = v
	for i := 1; i < len(a); i *= 2 {
		copy(a[i:], a[:i])
	}
}
