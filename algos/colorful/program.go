package colorful

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/subsetconv/subsetconv/algos/internal/app"
)

// program is the dynamic program. best[v][S] is the heaviest tree from v whose
// other vertices have exactly the colours S. Colours nearest the leaves get the
// lowest bits, and a table spans only the bits that its vertex can reach.
type program struct {
	Graph
	order []int       // the vertices that the root reaches, children first
	out   [][]int     // the arcs in play from each vertex
	bit   map[int]int // of each colour in play
	width []int       // the bits of each table
	best  [][]float64
}

func newProgram(g Graph, root int, order []int, kept map[int]bool) *program {
	n := len(g.Colors)
	p := &program{Graph: g, out: make([][]int, n), bit: map[int]int{}, width: make([]int, n), best: make([][]float64, n)}
	for i, a := range g.Arcs {
		if c := g.Colors[a.To]; kept[c] && c != g.Colors[a.From] {
			p.out[a.From] = append(p.out[a.From], i)
		}
	}
	reached := map[int]bool{root: true}
	for _, v := range slices.Backward(order) {
		for _, i := range p.out[v] {
			reached[g.Arcs[i].To] = reached[g.Arcs[i].To] || reached[v]
		}
	}
	for _, v := range order {
		if !reached[v] {
			continue
		}
		p.order = append(p.order, v)
		for _, i := range p.out[v] {
			child := g.Arcs[i].To
			p.width[v] = max(p.width[v], p.width[child], p.bit[g.Colors[child]]+1)
		}
		if _, seen := p.bit[g.Colors[v]]; !seen && v != root {
			p.bit[g.Colors[v]] = len(p.bit)
		}
	}
	return p
}

func (p *program) bytes() float64 {
	total := math.Ldexp(32, len(p.bit))
	for _, v := range p.order {
		total += math.Ldexp(8, p.width[v])
	}
	return total
}

// own returns the mask of a vertex's colour, which is 0 for the root's.
func (p *program) own(v int) int {
	if bit, ok := p.bit[p.Colors[v]]; ok {
		return 1 << bit
	}
	return 0
}

// branches returns the heaviest tree from v with a single child, for each set of colours.
func (p *program) branches(v int) []float64 {
	table, own := slices.Repeat([]float64{math.Inf(-1)}, 1<<p.width[v]), p.own(v)
	for _, i := range p.out[v] {
		a := p.Arcs[i]
		child := p.own(a.To)
		for set, w := range p.best[a.To] {
			if set&own == 0 && w+a.Weight > table[set|child] {
				table[set|child] = w + a.Weight
			}
		}
	}
	return table
}

// fill splits off the branch that holds a set's highest colour, so the sets
// with each highest colour are one convolution. A tree passes through one
// convolution for each of its arcs.
func (p *program) fill(run *app.Run) error {
	run.Divide(len(p.bit))
	for i, v := range p.order {
		branches, best := p.branches(v), make([]float64, 1, 1<<p.width[v])
		for bit := range p.width[v] {
			upper := branches[1<<bit : 2<<bit]
			if !math.IsInf(slices.Max(upper), -1) {
				var err error
				part := run.Job.Part(i, len(p.order)).Span(0, math.Pow(3, float64(bit+1-p.width[v])))
				if upper, err = run.Convolve(part, run.Job.Threads(), upper, best); err != nil {
					return err
				}
			}
			best = append(best, upper...)
		}
		p.best[v] = best
	}
	return run.Job.Err()
}

// backtrack appends the arcs of a tree from v with the colours set that weighs
// at least what the table says.
func (p *program) backtrack(v, set int, arcs []int) []int {
	branches := p.branches(v)
	for set != 0 {
		top := 1 << (bits.Len(uint(set)) - 1)
		branch, rest := top, set^top
		for sub := rest; sub > 0; sub = (sub - 1) & rest {
			if branches[top|sub]+p.best[v][rest^sub] > branches[branch]+p.best[v][set^branch] {
				branch = top | sub
			}
		}
		through := func(i int) float64 {
			a := p.Arcs[i]
			if below := branch ^ p.own(a.To); below < branch && below < len(p.best[a.To]) {
				return p.best[a.To][below] + a.Weight
			}
			return math.Inf(-1)
		}
		i := slices.MaxFunc(p.out[v], func(a, b int) int { return cmp.Compare(through(a), through(b)) })
		arcs = p.backtrack(p.Arcs[i].To, branch^p.own(p.Arcs[i].To), append(arcs, i))
		set ^= branch
	}
	return arcs
}
