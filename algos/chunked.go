package algos

import (
	"cmp"
	"math"
	"slices"

	"github.com/subsetconv/subsetconv/algos/internal/kernel"
	"github.com/subsetconv/subsetconv/algos/internal/ranked"
	"github.com/subsetconv/subsetconv/algos/internal/work"
	"github.com/subsetconv/subsetconv/algos/wide"
)

var wideInf = wide.Of(math.Inf(1))

// chunked is the paper's exact min-max convolution in Õ(2^(3n/2)).
func chunked(c *call, f, g []wide.Float) ([]wide.Float, error) {
	m, err := newChunker(c)
	if err != nil {
		return nil, err
	}
	h := c.wideTable(wideInf)
	m.lower(c.job, h, f, g)
	return h, nil
}

func (c *call) wideTable(v wide.Float) []wide.Float { return slices.Repeat([]wide.Float{v}, c.sets()) }

// entry is a value of f (side 0) or g (side 1).
type entry struct {
	value     wide.Float
	set, side int32
}

// sortEntries appends the entries of the tables that keep accepts, and sorts
// them by value, side and set.
func sortEntries(job work.Job, entries []entry, keep func(wide.Float) bool, tables ...[]wide.Float) []entry {
	for side, table := range tables {
		for set, v := range table {
			if set%work.Stretch == 0 && job.Cancelled() {
				return nil
			} else if keep(v) {
				entries = append(entries, entry{v, int32(set), int32(side)})
			}
		}
	}
	job.Count(len(entries))
	compared, cancelled := uint16(0), false
	slices.SortFunc(entries, func(a, b entry) int {
		if compared++; compared == 0 {
			cancelled = job.Cancelled()
		}
		switch {
		case cancelled:
			return 0 // ends the sort in linear time
		case a.value == b.value:
			return cmp.Or(int(a.side-b.side), int(a.set-b.set))
		case a.value.Less(b.value):
			return -1
		}
		return 1
	})
	return entries
}

func belowInf(v wide.Float) bool { return v != wideInf }

// chunker holds the buffers of min-max convolutions of one size.
//
// The sorted entries are cut into chunks of √(2^(n+1)). A Boolean convolution
// for each chunk finds the sets that first have a split there, and a scan of
// the chunk finds its bottleneck. Unlike the printed algorithm, it thresholds
// by rank, since values can tie, and scans each entry on its own side.
type chunker struct {
	transform *ranked.Transform
	size      int // of a chunk
	entries   []entry
	rank      [2][]int32
	done      []bool
}

// newChunker also makes room for the result.
func newChunker(c *call) (*chunker, error) {
	if err := c.reserve(16+2*24+8+1, ranked.Bytes(c.n, 1, c.job.Threads())); err != nil {
		return nil, err
	}
	return &chunker{
		transform: ranked.New(&kernel.Active.Wrap, c.n, 1), // counts reach only 2^n, so they cannot wrap to 0
		size:      int(math.Ceil(math.Sqrt(float64(2 * c.sets())))),
		entries:   make([]entry, 0, 2*c.sets()),
		rank:      [2][]int32{make([]int32, c.sets()), make([]int32, c.sets())},
		done:      make([]bool, c.sets()),
	}, nil
}

// admitted[k] has a 1 in the lanes from k on.
var admitted = func() (steps [kernel.RingLanes + 1]kernel.Vector) {
	for k := range steps {
		for lane := k; lane < kernel.RingLanes; lane++ {
			steps[k][lane] = 1
		}
	}
	return steps
}()

// lower lowers h to the min-max convolution of f and g wherever that is less.
func (m *chunker) lower(job work.Job, h, f, g []wide.Float) {
	m.entries = sortEntries(job, m.entries[:0], belowInf, f, g)
	if job.Cancelled() {
		return
	}
	for set := range h {
		m.rank[0][set], m.rank[1][set], m.done[set] = math.MaxInt32, math.MaxInt32, false
	}
	for rank, e := range m.entries {
		m.rank[e.side][e.set] = int32(rank)
	}

	t, chunks := m.transform, (len(m.entries)+m.size-1)/m.size
	job.Ranges(len(h), 16, func(lo, hi int) {
		clear(t.F[lo:hi])
		clear(t.G[lo:hi])
	})
	for first := 0; first < chunks && !job.Cancelled(); first += kernel.RingLanes {
		used := min(chunks-first, kernel.RingLanes)
		for i := max(first-kernel.RingLanes, 0); i < first+used; i++ {
			for _, e := range m.chunk(i) {
				[2][]kernel.Vector{t.F, t.G}[e.side][e.set] = admitted[max(i-first, 0)]
			}
		}
		t.Run(job, used)
		job.Ranges(len(h), 100, func(lo, hi int) {
			scanned := 0
			for set := lo; set < hi; set++ {
				if m.done[set] || t.H[set][used-1] == 0 {
					continue
				}
				lane := slices.IndexFunc(t.H[set][:], func(splits uint32) bool { return splits != 0 })
				v, steps := m.scan(int32(set), first+lane)
				if m.done[set], scanned = true, scanned+steps; v.Less(h[set]) {
					h[set] = v
				}
			}
			job.Count(hi - lo + scanned)
		})
		job.Report(float64(first+used) / float64(chunks))
	}
}

func (m *chunker) chunk(i int) []entry {
	return m.entries[i*m.size : min((i+1)*m.size, len(m.entries))]
}

// scan returns the first entry of a chunk that completes a split of set with
// an earlier entry, and the number of entries that it looked at.
func (m *chunker) scan(set int32, chunk int) (wide.Float, int) {
	entries := m.chunk(chunk)
	for i := range entries {
		if e := &entries[i]; e.set&^set == 0 && int(m.rank[1-e.side][set^e.set]) < chunk*m.size+i {
			return e.value, i + 1
		}
	}
	return wideInf, len(entries)
}
