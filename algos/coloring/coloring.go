// Package coloring solves minimum-cost k-colouring by k-1 min-sum subset
// convolutions over the vertices of each connected component.
package coloring

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/algos/internal/app"
	"github.com/subsetconv/subsetconv/algos/internal/work"
)

// Coloring gives each vertex a colour that none of its neighbours has.
type Coloring struct {
	Colors []int   // by vertex, from 0
	Cost   float64 // recomputed from the input
}

// Solve returns the cheapest colouring of the graph on len(costs) vertices, or
// nil if there is none. costs[v][c] is the cost of colour c at vertex v: of any
// sign, or +Inf to forbid it. It takes O(k·3^n) time and O(k·2^n) memory for a
// largest component of n vertices.
//
// With opt.Eps, the cost above the sum of each vertex's cheapest colour is
// within 1+Eps of the least, and so is the whole cost if none is negative.
func Solve(ctx context.Context, edges [][2]int, costs [][]float64, opt *algos.Options) (*Coloring, error) {
	run, err := app.Begin(ctx, algos.OpMinSum, opt)
	if err != nil {
		return nil, err
	}
	if err := validate(edges, costs); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(edges, func(e [2]int) bool { return e[0] == e[1] }) || len(costs) > 0 && len(costs[0]) == 0 {
		return nil, run.Finish()
	}
	parts := components(len(costs), edges)
	for _, p := range parts {
		n, k := len(p.vertices), len(costs[0])
		if err := run.Reserve(math.Ldexp(float64(8*k+41), n), fmt.Sprintf("%d connected vertices and %d colours", n, k),
			"the cost doubles with every vertex, so try a smaller graph or fewer colours"); err != nil {
			return nil, err
		}
	}

	result := &Coloring{Colors: make([]int, len(costs))}
	for i, p := range parts {
		found, err := p.solve(run, run.Job.Part(i, len(parts)), costs, result.Colors)
		if err != nil {
			return nil, err
		}
		if !found {
			return nil, run.Finish()
		}
	}
	if err := run.Finish(); err != nil {
		return nil, err
	}
	for v, c := range result.Colors {
		result.Cost += costs[v][c]
	}
	if math.IsInf(result.Cost, 0) || slices.ContainsFunc(edges, func(e [2]int) bool { return result.Colors[e[0]] == result.Colors[e[1]] }) {
		return nil, app.ErrCheck
	}
	return result, nil
}

func validate(edges [][2]int, costs [][]float64) error {
	total := 0.0
	for v, row := range costs {
		if len(row) != len(costs[0]) {
			return app.Invalid("vertex %d has %d costs and vertex 0 has %d", v, len(row), len(costs[0]))
		}
		for c, cost := range row {
			if math.IsNaN(cost) || math.IsInf(cost, -1) {
				return app.Invalid("colour %d costs %v at vertex %d", c, cost, v)
			}
			if !math.IsInf(cost, 1) {
				total += math.Abs(cost)
			}
		}
	}
	if math.IsInf(8*total, 0) {
		return app.Invalid("the sum of the costs overflows float64")
	}
	for i, e := range edges {
		if app.Outside(len(costs), e[0], e[1]) {
			return app.Invalid("edge %d joins %d and %d, and there are %d vertices", i, e[0], e[1], len(costs))
		}
	}
	return nil
}

// component is a connected part of the graph. Its edges join positions in vertices.
type component struct {
	vertices []int
	edges    [][2]int
}

func components(n int, edges [][2]int) []*component {
	forest := app.Forest{}
	for _, e := range edges {
		forest.Join(e[0], e[1])
	}
	var parts []*component
	byRoot, position := map[int]*component{}, make([]int, n)
	for v := range n {
		p := byRoot[forest.Find(v)]
		if p == nil {
			p = new(component)
			byRoot[forest.Find(v)], parts = p, append(parts, p)
		}
		position[v], p.vertices = len(p.vertices), append(p.vertices, v)
	}
	for _, e := range edges {
		p := byRoot[forest.Find(e[0])]
		p.edges = append(p.edges, [2]int{position[e[0]], position[e[1]]})
	}
	return parts
}

// solve writes the component's colours, and reports whether it has a colouring.
func (p *component) solve(run *app.Run, job work.Job, costs [][]float64, colors []int) (bool, error) {
	k := len(costs[0])
	run.Divide(k - 1)

	// best[c][S] is the cost of colouring S with the colours up to c.
	// Backtracking finds the last split itself, so the fastest route leaves out
	// the last convolution; a named variant runs all that the theorem counts.
	tables := k - 1
	if run.Named() {
		tables = k
	}
	best := [][]float64{p.class(costs, 0)}
	for c := 1; c < tables; c++ {
		h, err := run.Convolve(job.Part(c-1, tables-1), job.Threads(), best[c-1], p.class(costs, c))
		if err != nil {
			return false, err
		}
		best = append(best, h)
	}

	left := 1<<len(p.vertices) - 1
	for c := k - 1; c > 0; c-- {
		if err := job.Err(); err != nil {
			return false, err
		}
		class, chosen, cost := p.class(costs, c), 0, best[c-1][left]
		for sub := left; sub > 0; sub = (sub - 1) & left {
			if v := class[sub] + best[c-1][left^sub]; v < cost {
				chosen, cost = sub, v
			}
		}
		for left ^= chosen; chosen != 0; chosen &= chosen - 1 {
			colors[p.vertices[bits.TrailingZeros(uint(chosen))]] = c
		}
	}
	return !math.IsInf(best[0][left], 1), nil
}

// class returns the cost of giving colour c to each independent set, above
// its vertices' cheapest colours. That makes every value non-negative.
func (p *component) class(costs [][]float64, c int) []float64 {
	neighbours := make([]int, len(p.vertices))
	for _, e := range p.edges {
		neighbours[e[0]] |= 1 << e[1]
		neighbours[e[1]] |= 1 << e[0]
	}
	table := make([]float64, 1<<len(p.vertices))
	for i, v := range p.vertices {
		cost := costs[v][c]
		if !math.IsInf(cost, 1) {
			cost -= slices.Min(costs[v])
		}
		with := table[1<<i:]
		for set, without := range table[:1<<i] {
			if with[set] = without + cost; set&neighbours[i] != 0 {
				with[set] = math.Inf(1)
			}
		}
	}
	return table
}
