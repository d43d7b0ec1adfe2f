package steiner

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/subsetconv/subsetconv/algos/internal/app"
	"github.com/subsetconv/subsetconv/algos/internal/kernel"
)

// cost is a type that the table can be held in.
type cost interface{ float64 | uint32 }

func floatLanes() kernel.Semiring[float64]  { return kernel.Active.MinSumF64 }
func integerLanes() kernel.Semiring[uint32] { return kernel.Active.MinSumU32 }

// table holds the cost of the cheapest arborescence from each vertex to each
// non-empty set of terminals.
//
// Vertices fill the vector lanes. For each value of a set's high bits and each
// vector's worth of vertices, the low bits make one tile for the kernel.
type table[T cost] struct {
	*problem
	ring        kernel.Semiring[T]
	low, groups int
	cells       []T
	links       []link[T] // the arcs, compactly
}

// solveIn returns a vertex of the best tree and its edges, perhaps with repeats.
func solveIn[T cost](run *app.Run, p *problem, ring kernel.Semiring[T]) (root int, edges []int, err error) {
	k, lanes := len(p.terminals), kernel.Lanes[T]()
	t := &table[T]{problem: p, ring: ring, low: max(kernel.TileBits, min(k-5, 5)), groups: (len(p.ids) + lanes - 1) / lanes}
	parameter := fmt.Sprintf("%d terminals", k)
	if p.rooted {
		parameter = fmt.Sprintf("%d terminals", k+1)
	}
	if err := run.Reserve(math.Ldexp(float64(64*t.groups), k), fmt.Sprintf("%s and %d vertices", parameter, len(p.ids)),
		"the cost doubles with every terminal, so try fewer terminals or a branch-and-cut solver"); err != nil {
		return 0, nil, err
	}
	t.cells = make([]T, t.groups*lanes<<max(k, t.low))
	for _, a := range p.arcs {
		t.links = append(t.links, link[T]{int32(a.from), T(a.cost)})
	}

	if run.Named() {
		err = t.fillByLayers(run)
	} else {
		t.fillByTiles(run)
	}
	if err = cmp.Or(err, run.Job.Err()); err != nil {
		return 0, nil, err
	}
	set, root := p.choose(func(set, v int) float64 {
		if c := *t.at(set, v); c != ring.None {
			return float64(c)
		}
		return math.Inf(1)
	})
	if root < 0 {
		return p.lone, nil, nil
	}
	return p.ids[root], t.backtrack(run, t.newSearch(), set, root, nil), nil
}

// vector returns the cells of a set for one group of vertices, and all after them.
func (t *table[T]) vector(set, group int) []T {
	high, low := set>>t.low, set&(1<<t.low-1)
	return t.cells[((high*t.groups+group)<<t.low+low)*kernel.Lanes[T]():]
}

func (t *table[T]) at(set, v int) *T {
	return &t.vector(set, v/kernel.Lanes[T]())[v%kernel.Lanes[T]()]
}

func (t *table[T]) tile(high, group int) []T {
	return t.vector(high<<t.low, group)[:kernel.Lanes[T]()<<t.low]
}

// fillByTiles is the exact route. Blocks whose high bits have the same size do
// not depend on each other, and are shared among the cores.
func (t *table[T]) fillByTiles(run *app.Run) {
	k := len(t.terminals)
	highBits := max(k-t.low, 0)
	searches := make([]*search[T], min(run.Job.Threads(), 1<<highBits))
	for i := range searches {
		searches[i] = t.newSearch()
	}
	var done atomic.Int64
	total := math.Pow(3, float64(highBits))
	for size := 0; size <= highBits; size++ {
		blocks := setsOfSize(highBits, size)
		run.Job.Each(len(searches), len(blocks), func(worker, i int) {
			t.mergeBlocks(run, blocks[i])
			for low := 0; low < 1<<min(k, t.low) && !run.Job.Cancelled(); low++ {
				t.finish(run, searches[worker], blocks[i]<<t.low|low)
			}
			run.Job.Report(float64(done.Add(1<<size)) / total)
		})
	}
}

// mergeBlocks starts a block from the splits that leave high bits on both sides.
func (t *table[T]) mergeBlocks(run *app.Run, high int) {
	tiles := 0
	for group := 0; group < t.groups && !run.Job.Cancelled(); group++ {
		out := t.tile(high, group)
		for i := range out {
			out[i] = t.ring.None
		}
		rest := high & (high - 1) // one bit stays on one side, which halves the splits
		for sub := rest; sub > 0; sub = (sub - 1) & rest {
			t.ring.Tile(out, t.tile(sub, group), t.tile(high^sub, group))
			tiles++
		}
	}
	run.Job.Count(tiles * kernel.Lanes[T]() * int(math.Pow(3, float64(t.low))))
}

// finish adds the splits with only low bits on one side, and extends by paths.
func (t *table[T]) finish(run *app.Run, s *search[T], set int) {
	t.load(s, set)
	t.merge(s, set, set&(1<<t.low-1))
	run.Job.Count(len(t.ids)<<bits.OnesCount(uint(set&(1<<t.low-1))) + s.relax(t))
	t.store(s, set)
}

// merge lowers s.row by the splits of set that have one side inside within.
func (t *table[T]) merge(s *search[T], set, within int) {
	if bits.OnesCount(uint(set)) == 1 {
		s.row[t.terminals[bits.TrailingZeros(uint(set))]] = 0
		return
	}
	lanes := kernel.Lanes[T]()
	for sub := within; sub > 0; sub = (sub - 1) & within {
		f, g := t.vector(sub, 0), t.vector(set^sub, 0)
		for group := range t.groups {
			addMin(s.row[group*lanes:], f[group*lanes<<t.low:], g[group*lanes<<t.low:])
		}
	}
}

func addMin[T cost](h, f, g []T) {
	lanes := kernel.Lanes[T]()
	h, f, g = h[:lanes], f[:lanes], g[:lanes]
	for i := range h {
		h[i] = min(h[i], f[i]+g[i])
	}
}

func (t *table[T]) load(s *search[T], set int) {
	for group, lanes := 0, kernel.Lanes[T](); group < t.groups; group++ {
		copy(s.row[group*lanes:][:lanes], t.vector(set, group))
	}
}

func (t *table[T]) store(s *search[T], set int) {
	for group, lanes := 0, kernel.Lanes[T](); group < t.groups; group++ {
		copy(t.vector(set, group), s.row[group*lanes:][:lanes])
	}
}

// fillByLayers is the paper's route: for each size of set, a convolution of
// each vertex's column with itself. An entry lies under at most k-1 of them.
func (t *table[T]) fillByLayers(run *app.Run) error {
	k, s := len(t.terminals), t.newSearch()
	run.Divide(k - 1)
	for i := range t.cells {
		t.cells[i] = t.ring.None
	}
	column := make([]float64, 1<<k)
	for size := 1; size <= k; size++ {
		layer := setsOfSize(k, size)
		for v := 0; size > 1 && v < len(t.ids); v++ {
			for set := range column {
				column[set] = float64(*t.at(set, v))
			}
			h, err := run.Convolve(run.Job.Part(size-2, k-1).Part(v, len(t.ids)), run.Job.Threads(), column, column)
			if err != nil {
				return err
			}
			for _, set := range layer {
				*t.at(set, v) = T(h[set])
			}
		}
		for i := 0; i < len(layer) && !run.Job.Cancelled(); i++ {
			t.load(s, layer[i])
			t.merge(s, layer[i], 0)
			run.Job.Count(s.relax(t))
			t.store(s, layer[i])
		}
	}
	return nil
}

// backtrack appends the edges of an arborescence from v to set that costs no
// more than the table says. It finds each path and split again.
func (t *table[T]) backtrack(run *app.Run, s *search[T], set, v int, edges []int) []int {
	if set == 0 || run.Job.Cancelled() {
		return edges
	}
	for i := range s.row {
		s.row[i] = t.ring.None
	}
	rest := set & (set - 1)
	t.merge(s, set, rest)
	s.via = slices.Repeat([]step{{-1, -1}}, len(t.ids))
	s.relax(t)
	for ; s.via[v].arc >= 0; v = int(s.via[v].to) {
		edges = append(edges, t.arcs[s.via[v].arc].edge)
	}
	best, least := 0, t.ring.None
	for sub := rest; sub > 0; sub = (sub - 1) & rest {
		if c := *t.at(sub, v) + *t.at(set^sub, v); c < least {
			best, least = sub, c
		}
	}
	if best == 0 {
		return edges
	}
	return t.backtrack(run, s, set^best, v, t.backtrack(run, s, best, v, edges))
}

func setsOfSize(n, size int) []int {
	var sets []int
	for set := range 1 << n {
		if bits.OnesCount(uint(set)) == size {
			sets = append(sets, set)
		}
	}
	return sets
}
