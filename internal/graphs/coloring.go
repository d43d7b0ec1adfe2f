package graphs

import (
	"math"
	"slices"
	"strconv"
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

// ReadCosts reads a table with a row for each of n vertices and a column for
// each colour. colors is their number, or 0 to take it from the table. A first
// column of vertex ids is recognised by its header, or as one column too many.
func ReadCosts(f *text.File, n, colors int) ([][]float64, error) {
	r := text.NewRows(f)
	header := r.Preamble(func(cells []string) bool {
		return !text.IsIndex(cells[0]) && !slices.ContainsFunc(cells, isLabel) || text.IsNumber(cells[0]) && len(cells) > 1
	}, func(cells []string) bool { return len(cells) > 1 })

	var rows [][]float64
	var lines []int
	for r.Next() {
		if len(rows) > n {
			return nil, r.Errorf("more rows than the graph's %d vertices", n)
		}
		if len(rows) > 0 && len(r.Cells) != len(rows[0]) {
			return nil, r.Errorf("%d cells, and the first row has %d", len(r.Cells), len(rows[0]))
		}
		row := make([]float64, len(r.Cells))
		for i, cell := range r.Cells {
			var err error
			if row[i], err = r.Float(cell, "cell "+strconv.Itoa(i+1)); err != nil {
				return nil, err
			}
		}
		rows, lines = append(rows, row), append(lines, r.Line)
	}
	if len(rows) == n+1 && header == nil && countsUp(rows[0]) { // the colours' numbers as a header
		rows, lines = rows[1:], lines[1:]
	}
	if len(rows) != n {
		return nil, f.FileErrorf("%d rows of costs for the graph's %d vertices", len(rows), n)
	}
	if n == 0 {
		return rows, nil
	}

	width := len(rows[0])
	labels := 0 // columns before the costs; the last of them places the rows
	for len(header) == width && labels < width-1 && (text.IsIndex(header[labels]) || text.Column(header[labels:labels+1], "vertex", "node", "v", "id") == 0) {
		labels++
	}
	if labels == 0 && (len(header) == width-1 || colors > 0 && width == colors+1) && placed(rows, 0) != nil {
		labels = 1
	}
	if labels == 0 && colors == 0 && n > 2 && len(header) != width && placed(rows, 0) != nil {
		return nil, f.FileErrorf("the first column may be vertex ids or costs; give the number of colours, or a header")
	}
	if colors > 0 && width-labels != colors {
		return nil, f.FileErrorf("%d columns of costs for %d colours", width-labels, colors)
	}
	if labels > 0 {
		if rows = placed(rows, labels-1); rows == nil {
			return nil, f.FileErrorf("column %d, from line %d on, must hold each vertex from 1 to %d once", labels, lines[0], n)
		}
	}
	return rows, nil
}

func isLabel(cell string) bool { return !text.IsNumber(cell) }

func countsUp(row []float64) bool {
	for i, v := range row {
		if v != row[0]+float64(i) {
			return false
		}
	}
	return row[0] == 0 || row[0] == 1
}

// placed orders the rows by a column of ids from 0 or 1, and cuts them after
// it. It returns nil if the column is not such ids.
func placed(rows [][]float64, column int) [][]float64 {
	sorted := slices.Clone(rows)
	slices.SortFunc(sorted, func(a, b []float64) int { return slices.Compare(a[column:column+1], b[column:column+1]) })
	ids := make([]float64, len(rows))
	for i, row := range sorted {
		ids[i], sorted[i] = row[column], row[column+1:]
	}
	if !countsUp(ids) {
		return nil
	}
	return sorted
}
