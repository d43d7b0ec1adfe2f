// Package steiner solves the Steiner tree problem and its prize-collecting
// form by the recursion of Dreyfus and Wagner.
//
// For k terminals, n vertices and m edges it takes O(3^k n + 2^k m log n)
// time and one value for each subset of terminals and vertex. Of the vertices
// with a prize only the proper ones count as terminals: those whose prize is
// above their cheapest edge.
//
// With Options.Variant the merges of subtrees go through that convolution,
// and the cost is within 1+Options.Eps of the least.
package steiner

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/algos/internal/app"
)

// Graph is undirected, on the vertices from 0 to N-1. Parallel edges and loops are allowed.
type Graph struct {
	N     int
	Edges []Edge
}

// Edge joins two vertices at a finite cost that is not negative.
type Edge struct {
	U, V int
	Cost float64
}

// Tree is a solution.
type Tree struct {
	Vertices []int   // in rising order
	Edges    []int   // indices into Graph.Edges, in rising order
	Cost     float64 // of the edges, plus the prizes left out; recomputed from the input
}

// Solve returns the cheapest tree that holds the terminals, or nil if they are
// not connected. Without terminals the tree is empty.
func Solve(ctx context.Context, g Graph, terminals []int, opt *algos.Options) (*Tree, error) {
	return PrizeCollecting(ctx, g, nil, terminals, opt)
}

// PrizeCollecting returns the tree with the least sum of its edges' costs and
// the prizes of the vertices that it leaves out. prizes has a value for each
// vertex, or is nil. The tree must hold the required vertices: none for the
// unrooted problem, one for the rooted. It is nil if they are not connected.
func PrizeCollecting(ctx context.Context, g Graph, prizes []float64, required []int, opt *algos.Options) (*Tree, error) {
	run, err := app.Begin(ctx, algos.OpMinSum, opt)
	if err != nil {
		return nil, err
	}
	if err := run.Reserve(100*float64(g.N), fmt.Sprintf("%d vertices", g.N), "number the vertices without gaps"); err != nil {
		return nil, err
	}
	if err := validate(g, prizes, required); err != nil {
		return nil, err
	}
	if g.N == 0 || prizes == nil && len(required) == 0 {
		return &Tree{}, run.Finish()
	}
	if prizes == nil {
		prizes = make([]float64, g.N)
	}
	p := newProblem(g, prizes, required)
	if p == nil {
		return nil, run.Finish()
	}

	var root int
	var edges []int
	if p.fitsIntegers() && !run.Named() {
		root, edges, err = solveIn(run, p, integerLanes())
	} else {
		root, edges, err = solveIn(run, p, floatLanes())
	}
	if err = cmp.Or(err, run.Finish()); err != nil {
		return nil, err
	}
	return assemble(g, prizes, required, root, edges)
}

func validate(g Graph, prizes []float64, required []int) error {
	if g.N < 0 || prizes != nil && len(prizes) != g.N {
		return app.Invalid("there are %d vertices and %d prizes", g.N, len(prizes))
	}
	if app.Outside(g.N, required...) {
		return app.Invalid("a terminal is not among the %d vertices", g.N)
	}
	total := 0.0
	for i, e := range g.Edges {
		if total += e.Cost; app.Outside(g.N, e.U, e.V) {
			return app.Invalid("edge %d joins %d and %d, and there are %d vertices", i, e.U, e.V, g.N)
		} else if !(e.Cost >= 0) {
			return app.Invalid("edge %d costs %v, and costs must be at least 0", i, e.Cost)
		}
	}
	for v, prize := range prizes {
		if total += prize; !(prize >= 0) {
			return app.Invalid("vertex %d has the prize %v, and prizes must be at least 0", v, prize)
		}
	}
	if math.IsInf(8*total, 0) {
		return app.Invalid("the sum of the costs and prizes is infinite or overflows float64")
	}
	return nil
}

// assemble turns the edges that backtracking visited into a checked tree.
// Approximate tables and free edges can make them repeat or close cycles, so
// it takes their cheapest spanning tree and prunes the leaves that do not pay.
func assemble(g Graph, prizes []float64, required []int, root int, visited []int) (*Tree, error) {
	slices.SortFunc(visited, func(a, b int) int { return cmp.Or(cmp.Compare(g.Edges[a].Cost, g.Edges[b].Cost), a-b) })
	forest, degree := app.Forest{}, map[int]int{root: 0}
	t := new(Tree)
	for _, i := range visited {
		if e := g.Edges[i]; forest.Join(e.U, e.V) {
			t.Edges = append(t.Edges, i)
			degree[e.U]++
			degree[e.V]++
		}
	}
	for before := -1; before != len(t.Edges); {
		before = len(t.Edges)
		t.Edges = slices.DeleteFunc(t.Edges, func(i int) bool {
			e := g.Edges[i]
			for _, ends := range [][2]int{{e.U, e.V}, {e.V, e.U}} {
				if leaf := ends[0]; degree[leaf] == 1 && prizes[leaf] <= e.Cost && !slices.Contains(required, leaf) {
					delete(degree, leaf)
					degree[ends[1]]--
					return true
				}
			}
			return false
		})
	}
	slices.Sort(t.Edges)
	t.Vertices = slices.Sorted(maps.Keys(degree))

	var pairs [][2]int
	for _, i := range t.Edges {
		pairs, t.Cost = append(pairs, [2]int{g.Edges[i].U, g.Edges[i].V}), t.Cost+g.Edges[i].Cost
	}
	outside := func(v int) bool { _, in := degree[v]; return !in }
	for v, prize := range prizes {
		if outside(v) {
			t.Cost += prize
		}
	}
	if !app.IsTree(t.Vertices, pairs) || slices.ContainsFunc(required, outside) {
		return nil, app.ErrCheck
	}
	return t, nil
}
