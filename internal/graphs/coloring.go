package graphs

import (
	"math"
	"strings"

	"github.com/subsetconv/subsetconv/internal/text"
)

// maxVertices bounds a graph whose isolated vertices cost memory but take no room in its file.
const maxVertices = 1 << 20

// DIMACS is a graph to colour. Vertex v has the id v+1 in the file.
type DIMACS struct {
	N     int
	Edges [][2]int
}

// ReadDIMACS reads a .col file. Its header may count each edge once or twice.
func ReadDIMACS(f *text.File) (*DIMACS, error) {
	r, g, declared := record{Rows: text.NewWords(f)}, new(DIMACS), -1
	for keyword, ok := r.next(); ok; keyword, ok = r.next() {
		switch {
		case keyword[0] == 'c' || keyword == "n": // a comment, or a vertex weight that colouring does not use
		case keyword == "p" && declared < 0:
			r.shape("p edge vertices edges")
			g.N, declared = r.whole(2, "the number of vertices", 0, maxVertices), r.whole(3, "the number of edges", 0, math.MaxInt32)
		case keyword == "e" && declared >= 0:
			r.shape("e u v")
			g.Edges = append(g.Edges, [2]int{r.whole(1, "the vertex", 1, g.N) - 1, r.whole(2, "the vertex", 1, g.N) - 1})
		default:
			r.fail(`expected one line "p edge vertices edges" and then lines "e u v", and found %s`, text.Quote(strings.Join(r.Cells, " ")))
		}
	}
	switch found := len(g.Edges); {
	case r.err != nil:
		return nil, r.err
	case declared < 0:
		return nil, f.FileErrorf(`no line "p edge vertices edges"; this is not a DIMACS file`)
	case found < declared && 2*found != declared:
		return nil, f.FileErrorf("the header promises %d edges, and there are %d", declared, found)
	}
	return g, nil
}
