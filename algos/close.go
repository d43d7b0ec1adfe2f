package algos

import (
	"math"
	"math/bits"

	"github.com/subsetconv/subsetconv/algos/internal/kernel"
	"github.com/subsetconv/subsetconv/algos/internal/ranked"
	"github.com/subsetconv/subsetconv/algos/internal/work"
	"github.com/subsetconv/subsetconv/algos/wide"
)

// closeConv is the paper's CloseConv. Round q takes the values in
// [εq/16, q], so a value is in O(log 1/ε) rounds; it skips rounds with an empty
// side, and convolves the others by the cheaper of two exact methods.
type closeConv struct {
	*rounder
	maxPairs float64 // above this, the bounded algorithm is cheaper than trying all pairs
}

// pairCost is what trying a pair costs, in operations of one vector lane.
const pairCost = 2

func newCloseConv(c *call) (closeConv, error) {
	r := newRounder(c)
	sets, n, points := float64(c.sets()), float64(c.n), float64(ranked.Points(2*int(r.top)-2))
	near := closeConv{r, points * sets * (n*n/2 + 2*n + math.Log2(points)) / pairCost}
	const perSet = 2*24 + 3*4 // the sorted entries and the lists of a sparse round
	if near.maxPairs >= sets*sets {
		return near, c.reserve(perSet+12, 0)
	}
	return near, c.reserveBounded(perSet, 2*float64(r.top))
}

// window is the entries of one side that the current round takes. Sorted
// entries with two moving ends are the paper's event queue.
type window struct {
	entries []entry
	lo, hi  int
}

func (w *window) slide(from, to wide.Float) []entry {
	for w.hi < len(w.entries) && !to.Less(w.entries[w.hi].value) {
		w.hi++
	}
	for w.lo < w.hi && w.entries[w.lo].value.Less(from) {
		w.lo++
	}
	return w.entries[w.lo:w.hi]
}

// improve folds the close pairs of f and g into h.
func (r closeConv) improve(job work.Job, h, f, g []wide.Float) {
	a, b := window{entries: sortEntries(job, nil, positive, f)}, window{entries: sortEntries(job, nil, positive, g)}
	r.allocate()
	for set := range r.sums {
		r.sums[set] = ranked.Absent
	}
	last, q := scaleRange(f, g)
	for ; a.lo < len(a.entries) && b.lo < len(b.entries) && !job.Cancelled(); q++ {
		if q = max(q, ceilLog2(a.entries[a.lo].value), ceilLog2(b.entries[b.lo].value)); q > last {
			break
		}
		r.exp = q - 2
		from, to := wide.New(r.eps, q-4), wide.New(1, q)
		done := float64(a.hi) / float64(len(a.entries))
		x, y := a.slide(from, to), b.slide(from, to)
		switch pairs := float64(len(x)) * float64(len(y)); {
		case pairs > r.maxPairs:
			r.dense(job.Span(done, float64(a.hi)/float64(len(a.entries))), h, x, y)
		case pairs > 0:
			r.sparse(job, h, x, y)
		}
		job.Report(done)
	}
}

func (r closeConv) dense(job work.Job, h []wide.Float, x, y []entry) {
	for side, entries := range [][]entry{x, y} {
		for set := range h {
			r.codes[side][set] = ranked.Absent
		}
		for _, e := range entries {
			r.codes[side][e.set] = r.code(e.value)
		}
	}
	job.Count(len(x) + len(y))
	r.convolve(job, h)
	for set := range r.sums {
		r.sums[set] = ranked.Absent
	}
}

// sparse tries all pairs. It finds r.sums all Absent and leaves it so.
func (r closeConv) sparse(job work.Job, h []wide.Float, x, y []entry) {
	sets, codes := make([]uint32, len(y), len(y)+kernel.ScanWidth), r.codes[1]
	for i, e := range y {
		sets[i], codes[i] = uint32(e.set), r.code(e.value)
	}
	touched := r.codes[0][:0]
	for _, e := range x {
		if job.Cancelled() {
			return
		}
		code := r.code(e.value)
		for at := 0; at < len(sets); at += kernel.ScanWidth {
			for hits := disjointFrom(sets, at, uint32(e.set)); hits != 0; hits &= hits - 1 {
				i := at + bits.TrailingZeros32(hits)
				union, sum := e.set|int32(sets[i]), code+codes[i]
				if r.sums[union] == ranked.Absent {
					touched = append(touched, union)
				}
				r.sums[union] = int32(min(uint32(r.sums[union]), uint32(sum))) // Absent is the largest when unsigned
			}
		}
		job.Count(1 + len(sets))
	}
	for _, set := range touched {
		r.offer(&h[set], r.sums[set])
		r.sums[set] = ranked.Absent
	}
	job.Count(len(y) + len(touched))
}
