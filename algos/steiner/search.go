package steiner

import (
	"slices"

	"github.com/subsetconv/subsetconv/algos/internal/kernel"
)

// link is a vertex with a cost: an arc's tail, or an entry of the heap.
type link[T cost] struct {
	vertex int32
	cost   T
}

// step is the first arc of a vertex's path.
type step struct{ arc, to int32 }

// search is one core's scratch space for extending a row of the table by paths.
type search[T cost] struct {
	row   []T
	stale []bool // lowered since its arcs were last followed
	heap  []link[T]
	via   []step // kept only while backtracking
}

func (t *table[T]) newSearch() *search[T] {
	return &search[T]{row: make([]T, t.groups*kernel.Lanes[T]()), stale: make([]bool, len(t.ids))}
}

// relax lowers each entry of the row to the least of an entry plus the path to
// it, and returns the number of arcs that it followed. Every vertex is a
// source, and most are final already, so two sweeps do most of the work
// without a heap. Dijkstra's algorithm finishes what they leave.
func (s *search[T]) relax(t *table[T]) (followed int) {
	for v := range slices.Backward(s.stale) {
		followed += s.follow(t, v, false)
	}
	for v := range s.stale {
		if s.stale[v] {
			followed += s.follow(t, v, false)
		}
	}
	for v, stale := range s.stale {
		if stale {
			s.push(link[T]{int32(v), s.row[v]})
		}
	}
	for len(s.heap) > 0 {
		if v := s.pop(); s.stale[v] {
			followed += s.follow(t, int(v), true)
		}
	}
	return followed
}

func (s *search[T]) follow(t *table[T], v int, queue bool) int {
	s.stale[v] = false
	first, here := t.starts[v], s.row[v]
	links := t.links[first:t.starts[v+1]]
	for i, l := range links {
		if c := here + l.cost; c < s.row[l.vertex] {
			s.row[l.vertex], s.stale[l.vertex] = c, true
			if queue {
				s.push(link[T]{l.vertex, c})
			}
			if s.via != nil {
				s.via[l.vertex] = step{int32(first + i), int32(v)}
			}
		}
	}
	return len(links)
}

// push and pop are a binary heap; container/heap would box every entry.
func (s *search[T]) push(l link[T]) {
	s.heap = append(s.heap, l)
	i := len(s.heap) - 1
	for ; i > 0 && l.cost < s.heap[(i-1)/2].cost; i = (i - 1) / 2 {
		s.heap[i] = s.heap[(i-1)/2]
	}
	s.heap[i] = l
}

func (s *search[T]) pop() int32 {
	heap := s.heap
	top, last, i := heap[0], heap[len(heap)-1], 0
	for child := 1; child < len(heap)-1; i, child = child, 2*child+1 {
		if heap[child+1].cost < heap[child].cost {
			child++
		}
		if last.cost <= heap[child].cost {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], s.heap = last, heap[:len(heap)-1]
	return top.vertex
}
