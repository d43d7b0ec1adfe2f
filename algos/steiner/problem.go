package steiner

import (
	"math"
	"slices"

	"github.com/subsetconv/subsetconv/algos/internal/kernel"
)

// problem is an instance in a form that only ever adds, so that a relative
// guarantee survives. The prize of a vertex that is not a terminal is taken
// off the arcs into it, which leaves none of them negative.
//
// Vertices are renumbered in breadth-first order, which suits the sweeps of relax.
type problem struct {
	ids       []int // the caller's number of each vertex
	starts    []int // arcs[starts[v]:starts[v+1]] lead into v
	arcs      []arc
	terminals []int
	penalties []float64 // for leaving each terminal out; +Inf if it is required
	rooted    bool      // at vertex 0

	// An unrooted tree without terminals is no better than the single vertex
	// with the largest prize among the others.
	lone      int
	lonePrize float64
}

type arc struct {
	from, edge int
	cost       float64
}

// newProblem returns nil if the required vertices are not connected.
func newProblem(g Graph, prizes []float64, required []int) *problem {
	incident := make([][]int, g.N)
	for i, e := range g.Edges {
		if e.U != e.V {
			incident[e.U], incident[e.V] = append(incident[e.U], i), append(incident[e.V], i)
		}
	}
	p := &problem{rooted: len(required) > 0, starts: []int{0}}
	penalty := slices.Clone(prizes)
	for _, v := range required {
		penalty[v] = math.Inf(1)
	}
	proper := func(v int) bool {
		return slices.ContainsFunc(incident[v], func(i int) bool { return penalty[v] > g.Edges[i].Cost })
	}

	// Only what the root, or else a proper terminal, can reach matters.
	number := slices.Repeat([]int{-1}, g.N)
	visit := func(v int) {
		if number[v] < 0 {
			number[v], p.ids = len(p.ids), append(p.ids, v)
		}
	}
	next := 0
	for v := range g.N {
		if p.rooted && v == required[0] || !p.rooted && proper(v) {
			visit(v)
		} else if !p.rooted && prizes[v] >= p.lonePrize {
			p.lone, p.lonePrize = v, prizes[v]
		}
		for ; next < len(p.ids); next++ {
			u := p.ids[next]
			for _, i := range incident[u] {
				visit(g.Edges[i].U + g.Edges[i].V - u)
			}
		}
	}
	if slices.ContainsFunc(required, func(v int) bool { return number[v] < 0 }) {
		return nil
	}

	for at, v := range p.ids {
		rebate := 0.0
		switch {
		case p.rooted && at == 0:
		case proper(v):
			p.terminals, p.penalties = append(p.terminals, at), append(p.penalties, penalty[v])
		default:
			rebate = prizes[v]
		}
		for _, i := range incident[v] {
			e := g.Edges[i]
			p.arcs = append(p.arcs, arc{number[e.U+e.V-v], i, e.Cost - rebate})
		}
		p.starts = append(p.starts, len(p.arcs))
	}
	return p
}

// fitsIntegers reports whether 32-bit lanes hold the sum of any two trees exactly.
func (p *problem) fitsIntegers() bool {
	total := 0.0
	for _, a := range p.arcs {
		if total += a.cost; a.cost != math.Trunc(a.cost) {
			return false
		}
	}
	return 2*total < kernel.None32
}

// choose returns the terminals to connect and the vertex to start from, given
// the cost of each choice. The root is -1 if the lone vertex is better.
func (p *problem) choose(cost func(set, v int) float64) (set, root int) {
	best := math.Inf(1)
	for x := range 1 << len(p.terminals) {
		total, from := 0.0, 0
		for i, penalty := range p.penalties {
			if x>>i&1 == 0 {
				total += penalty
			} else if !p.rooted {
				from = p.terminals[i]
			}
		}
		switch {
		case x != 0:
			total += cost(x, from)
		case !p.rooted:
			total, from = total-p.lonePrize, -1
		}
		if total < best {
			best, set, root = total, x, from
		}
	}
	return set, root
}
