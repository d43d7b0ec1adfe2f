package graphs

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/subsetconv/subsetconv/algos/pathway"
	"github.com/subsetconv/subsetconv/internal/suggest"
	"github.com/subsetconv/subsetconv/internal/text"
)

// Network is a protein network with weights -log(confidence). Its vertices are
// numbered by name, so the order of the file's rows changes no result.
type Network struct {
	pathway.Network
	Names []string
}

var (
	firstEnds  = []string{"protein1", "node1", "source", "from", "protein_a", "gene1", "protein_1", "node_1"}
	secondEnds = []string{"protein2", "node2", "target", "to", "protein_b", "gene2", "protein_2", "node_2"}
	scoreNames = []string{"combined_score", "confidence", "score", "probability", "weight"}

	// STRING's ids start with the number of the species.
	speciesPrefix = regexp.MustCompile(`^\d+\.`)
)

// ReadNetwork reads a STRING file or a list of rows "protein protein
// confidence". Scores are divided by scale; if that is 0, by 1000 in STRING's
// files and otherwise by 1. An edge of confidence 0 is left out.
func ReadNetwork(f *text.File, scale float64) (*Network, error) {
	r := text.NewRows(f)
	columns, width, usual, err := networkColumns(r)
	if err != nil {
		return nil, err
	}
	if scale == 0 {
		scale = usual
	}
	n, number := new(Network), map[string]int{}
	vertex := func(name string) int {
		v, known := number[name]
		if !known {
			v, name = len(number), strings.Clone(name)
			number[name], n.Names = v, append(n.Names, name)
		}
		return v
	}
	for r.Next() {
		u, v := r.Cell(columns[0]), r.Cell(columns[1])
		if u == "" || v == "" || len(r.Cells) > width {
			return nil, r.Errorf("expected two proteins and a confidence in %d cells, and found %s", width, text.Quote(strings.Join(r.Cells, " ")))
		}
		score, err := r.Float(r.Cell(columns[2]), "the confidence")
		if err != nil {
			return nil, err
		}
		if score < 0 || score > scale {
			return nil, r.Errorf("the confidence is %v, and must be from 0 to %v; for scores on another scale, give --scale", score, scale)
		}
		if e := (pathway.Edge{U: vertex(u), V: vertex(v), Weight: math.Abs(math.Log(score / scale))}); score/scale > 0 {
			n.Edges = append(n.Edges, e)
		}
	}

	slices.Sort(n.Names)
	n.N = len(n.Names)
	renumber := make([]int, n.N)
	for v, name := range n.Names {
		renumber[number[name]] = v
	}
	for i, e := range n.Edges {
		n.Edges[i].U, n.Edges[i].V = renumber[e.U], renumber[e.V]
	}
	return n, nil
}

// networkColumns reads the header, if any, and returns the columns of the two
// ends and the score, the width of a row, and the scale of the scores.
func networkColumns(r *text.Rows) (columns [3]int, width int, scale float64, err error) {
	var last []string
	isHeader := func(cells []string) bool { return len(cells) > 2 && text.Column(cells, scoreNames...) >= 0 }
	header := r.Preamble(func(cells []string) bool {
		// An edge whose score is damaged must not pass for a title or a header.
		data := isHeader(last) && !isHeader(cells) && len(cells) > 1 ||
			len(cells) > 2 && (slices.ContainsFunc(cells, text.IsNumber) || text.IsBlankMark(cells[2]))
		if !data {
			last = cells
		}
		return data
	}, isHeader)
	rows := r.Peek(2000)
	if len(rows) == 0 || len(rows[0]) < 3 && header == nil {
		return columns, 0, 0, r.FileErrorf(`no rows of the form "protein protein confidence"`)
	}
	if width = len(rows[0]); header == nil && len(last) == width {
		header = last
	}
	if header != nil && len(header) == width-1 {
		header = slices.Concat([]string{""}, header)
	}
	width = max(width, len(header))

	columns = [3]int{text.Column(header, firstEnds...), text.Column(header, secondEnds...), -1}
	for _, name := range slices.Backward(scoreNames) {
		if i := text.Column(header, name); i >= 0 {
			columns[2] = i
		}
	}
	var free []int
	for i := range width {
		if !slices.Contains(columns[:], i) && (i >= len(header) || !text.IsIndex(header[i])) {
			free = append(free, i)
		}
	}
	for i := range columns {
		if columns[i] < 0 && (len(free) == 0 || i == 2 && len(free) > 1) {
			return columns, 0, 0, r.FileErrorf("cannot tell which of %d columns are the proteins and the confidence; name them protein1, protein2 and confidence", width)
		} else if columns[i] < 0 {
			columns[i], free = free[0], free[1:]
		}
	}

	fromSTRING := text.Column(header, "combined_score") >= 0 || columns[0] < len(rows[0]) && speciesPrefix.MatchString(rows[0][columns[0]])
	if fromSTRING && slices.ContainsFunc(rows, func(row []string) bool {
		score, _ := r.Float(row[min(columns[2], len(row)-1)], "") // a bad one is reported with its line later
		return score > 1
	}) {
		return columns, width, 1000, nil
	}
	return columns, width, 1, nil
}

// Find returns the vertices of proteins, named exactly or else in any case and without the species.
func (n *Network) Find(names []string) ([]int, error) {
	var vertices []int
	for _, name := range names {
		var matches []int
		if v, exact := slices.BinarySearch(n.Names, name); exact {
			matches = []int{v}
		} else {
			for v, full := range n.Names {
				if strings.EqualFold(full, name) || strings.EqualFold(speciesPrefix.ReplaceAllString(full, ""), name) {
					matches = append(matches, v)
				}
			}
		}
		if len(matches) == 0 {
			return nil, fmt.Errorf("%w (the network has ids such as %q)", suggest.Unknown("protein", name, n.Names), n.Names[len(n.Names)/2])
		} else if len(matches) > 1 {
			return nil, fmt.Errorf("the protein %q may be %q or %q", name, n.Names[matches[0]], n.Names[matches[1]])
		}
		vertices = append(vertices, matches[0])
	}
	return vertices, nil
}
