// Package colorful solves the maximum colourful subtree problem on max-sum
// subset convolutions over the colours.
package colorful

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/algos/internal/app"
)

// Graph is a directed acyclic graph with a colour on each vertex.
type Graph struct {
	Colors []int // by vertex
	Arcs   []Arc
}

// Arc leads from one vertex to another, with a finite weight of any sign.
type Arc struct {
	From, To int
	Weight   float64
}

// Query says which tree is wanted.
type Query struct {
	Root int

	// Colors, if positive, keeps only so many colours: the root's, and those
	// whose best incoming arc is heaviest, with ties to the lower colour.
	Colors int
}

// Tree is an arborescence from the root in which no colour repeats.
type Tree struct {
	Arcs   []int   // indices into Graph.Arcs, in rising order
	Weight float64 // recomputed from the input
}

// Solve returns the heaviest colourful tree, which may be the root alone. For k
// colours it takes O(3^k n + 2^k m) time and O(2^k n) memory. A cycle is an error.
//
// With opt.Eps the weight is at least 1-Eps of the greatest. That is refused if
// an arc in play is negative, for sums of mixed sign have no relative error.
func Solve(ctx context.Context, g Graph, q Query, opt *algos.Options) (*Tree, error) {
	run, err := app.Begin(ctx, algos.OpMaxSum, opt)
	if err != nil {
		return nil, err
	}
	if err := validate(g, q); err != nil {
		return nil, err
	}
	order, err := childrenFirst(g)
	if err != nil {
		return nil, err
	}
	p := newProgram(g, q.Root, order, keptColors(g, q))
	for _, v := range p.order {
		for _, i := range p.out[v] {
			if a := g.Arcs[i]; a.Weight < 0 && run.Approximate() {
				return nil, fmt.Errorf("%w: the arc from %d to %d weighs %v, and with negative weights no relative error can be guaranteed; leave out eps",
					algos.ErrUnsupported, a.From, a.To, a.Weight)
			}
		}
	}
	if err := run.Reserve(p.bytes(), fmt.Sprintf("%d colours and %d vertices", len(p.bit)+1, len(p.order)),
		"the cost doubles with every colour, so keep only the best 16 to 20"); err != nil {
		return nil, err
	}
	if err := p.fill(run); err != nil {
		return nil, err
	}
	best := p.best[q.Root]
	t := &Tree{Arcs: p.backtrack(q.Root, slices.Index(best, slices.Max(best)), nil)}
	if err := run.Finish(); err != nil {
		return nil, err
	}

	slices.Sort(t.Arcs)
	vertices, colors := []int{q.Root}, map[int]bool{g.Colors[q.Root]: true}
	var pairs [][2]int
	for _, i := range t.Arcs {
		a := g.Arcs[i]
		vertices, pairs, colors[g.Colors[a.To]] = append(vertices, a.To), append(pairs, [2]int{a.From, a.To}), true
		t.Weight += a.Weight
	}
	if len(colors) != len(vertices) || !app.IsTree(vertices, pairs) {
		return nil, app.ErrCheck
	}
	return t, nil
}

func validate(g Graph, q Query) error {
	if app.Outside(len(g.Colors), q.Root) {
		return app.Invalid("the root %d is not among the %d vertices", q.Root, len(g.Colors))
	}
	if q.Colors < 0 {
		return app.Invalid("cannot keep %d colours", q.Colors)
	}
	total := 0.0
	for i, a := range g.Arcs {
		if app.Outside(len(g.Colors), a.From, a.To) {
			return app.Invalid("arc %d joins %d and %d, and there are %d vertices", i, a.From, a.To, len(g.Colors))
		}
		if total += math.Abs(a.Weight); math.IsNaN(total) || math.IsInf(8*total, 0) {
			return app.Invalid("arc %d weighs %v, and the sum of the weights must be finite", i, a.Weight)
		}
	}
	return nil
}

// childrenFirst orders the vertices so that every arc points backwards.
func childrenFirst(g Graph) ([]int, error) {
	n := len(g.Colors)
	parents, waiting := make([][]int, n), make([]int, n)
	for _, a := range g.Arcs {
		parents[a.To] = append(parents[a.To], a.From)
		waiting[a.From]++
	}
	var order []int
	for v := range n {
		if waiting[v] == 0 {
			order = append(order, v)
		}
	}
	for i := 0; i < len(order); i++ {
		for _, u := range parents[order[i]] {
			if waiting[u]--; waiting[u] == 0 {
				order = append(order, u)
			}
		}
	}
	if len(order) == n {
		return order, nil
	}

	// Every vertex left has an arc to another, so n steps end on a cycle.
	next, v := make([]int, n), slices.IndexFunc(waiting, func(w int) bool { return w > 0 })
	for _, a := range g.Arcs {
		if waiting[a.To] > 0 {
			next[a.From] = a.To
		}
	}
	for range n {
		v = next[v]
	}
	cycle := []string{strconv.Itoa(v)}
	for u := next[v]; u != v; u = next[u] {
		cycle = append(cycle, strconv.Itoa(u))
	}
	return nil, app.Invalid("the graph has the cycle %s -> %d", strings.Join(cycle, " -> "), v)
}

// keptColors returns the colours, other than the root's, that a tree may use.
func keptColors(g Graph, q Query) map[int]bool {
	heaviest := map[int]float64{}
	for _, a := range g.Arcs {
		if w, seen := heaviest[g.Colors[a.To]]; !seen || a.Weight > w {
			heaviest[g.Colors[a.To]] = a.Weight
		}
	}
	delete(heaviest, g.Colors[q.Root])
	kept := map[int]bool{}
	for i, c := range slices.SortedFunc(maps.Keys(heaviest), func(a, b int) int {
		return cmp.Or(cmp.Compare(heaviest[b], heaviest[a]), cmp.Compare(a, b))
	}) {
		kept[c] = q.Colors == 0 || i < q.Colors-1
	}
	return kept
}
