// Package tables reads and writes set functions, as text tables and as .npy files.
package tables

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/algos/wide"
	"github.com/subsetconv/subsetconv/generators"
	"github.com/subsetconv/subsetconv/internal/atomicfile"
	"github.com/subsetconv/subsetconv/internal/sysmem"
	"github.com/subsetconv/subsetconv/internal/text"
)

// Values is a set function, in Wides if float64 cannot hold it and otherwise in Floats.
type Values struct {
	Floats []float64
	Wides  []wide.Float
}

// Len returns the number of sets.
func (v Values) Len() int { return max(len(v.Floats), len(v.Wides)) }

// At returns the value of a set.
func (v Values) At(set int) wide.Float {
	if v.Wides != nil {
		return v.Wides[set]
	}
	return wide.Of(v.Floats[set])
}

func (v Values) widened() Values {
	if v.Wides != nil {
		return v
	}
	wides := make([]wide.Float, len(v.Floats))
	for set := range wides {
		wides[set] = v.At(set)
	}
	return Values{Wides: wides}
}

// Pair is the input of a convolution. Both sides are in the same format.
type Pair struct {
	F, G Values

	// Rounded, if not nil, names an integer of the file that float64 cannot hold.
	Rounded error
}

// Generated returns a generator's input as a Pair.
func Generated(in generators.Input) Pair {
	return Pair{F: Values{in.F, in.WideF}, G: Values{in.G, in.WideG}}
}

// N returns the number of elements.
func (p Pair) N() int { return bits.Len(uint(p.F.Len())) - 1 }

// Convolve runs a convolution in the pair's format.
func (p Pair) Convolve(ctx context.Context, op algos.Op, opt *algos.Options) (h Values, err error) {
	if p.F.Wides != nil {
		h.Wides, err = algos.ConvolveWide(ctx, op, p.F.Wides, p.G.Wides, opt)
	} else {
		h.Floats, err = algos.Convolve(ctx, op, p.F.Floats, p.G.Floats, opt)
	}
	return h, err
}

// None returns what stands for "no such part" in a convolution.
func None(op algos.Op) float64 {
	switch op {
	case algos.OpMaxSum:
		return math.Inf(-1)
	case algos.OpSumProd:
		return 0
	default:
		return math.Inf(1)
	}
}

// content is what one file holds.
type content struct {
	name    string
	columns []Values
	bySet   bool // it had a set column, so it can be extended by missing parts
	rounded error
}

// ReadPair reads f and g for op from one file of two columns, or two files of one.
func ReadPair(paths []string, stdin io.Reader, op algos.Op) (Pair, error) {
	names := [][]string{{"f", "g"}}
	if len(paths) == 2 {
		if names = [][]string{{"f"}, {"g"}}; paths[0] == "-" && paths[1] == "-" {
			return Pair{}, errors.New("standard input can be only one of the two files")
		}
	}
	var files []content
	for i, path := range paths {
		c, err := text.Read(path, stdin, func(f *text.File) (content, error) {
			if f.HasPrefix(npyMagic) {
				return readNPY(f, len(names[i]))
			}
			return readText(f, names[i], None(op))
		})
		if err != nil {
			return Pair{}, err
		}
		files = append(files, c)
	}

	first, last := files[0], files[len(files)-1]
	p := Pair{F: first.columns[0], G: last.columns[len(last.columns)-1], Rounded: first.rounded}
	if p.Rounded == nil {
		p.Rounded = last.rounded
	}
	if first.bySet {
		p.F.grow(p.G.Len(), None(op))
	}
	if last.bySet {
		p.G.grow(p.F.Len(), None(op))
	}
	if p.F.Len() != p.G.Len() {
		return p, fmt.Errorf("%s has %d values and %s has %d; the lengths must be equal", first.name, p.F.Len(), last.name, p.G.Len())
	}
	if p.F.Wides != nil || p.G.Wides != nil {
		p.F, p.G = p.F.widened(), p.G.widened()
	}
	return p, nil
}

// grow appends none until there are at least sets values.
func (v *Values) grow(sets int, none float64) {
	switch more := sets - v.Len(); {
	case more <= 0:
	case v.Wides != nil:
		v.Wides = append(v.Wides, slices.Repeat([]wide.Float{wide.Of(none)}, more)...)
	default:
		v.Floats = append(v.Floats, slices.Repeat([]float64{none}, more)...)
	}
}

func checkRoom(sets, columns int) error {
	if sets > 1<<algos.MaxN {
		return fmt.Errorf("more than 2^%d sets, which is the limit", algos.MaxN)
	}
	if shortage := sysmem.Shortage(float64(sets)*float64(16*columns), 0); shortage != "" {
		return fmt.Errorf("a table of %d sets %s", sets, shortage)
	}
	return nil
}

// Save writes columns of equal length to a file: as .npy if its name ends so, and otherwise as CSV.
func Save(path string, names []string, columns ...Values) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		if IsNPY(path) {
			return writeNPY(w, columns)
		}
		return WriteCSV(w, names, columns...)
	})
}

// IsNPY reports whether Save writes a path as .npy.
func IsNPY(path string) bool { return strings.HasSuffix(strings.ToLower(path), ".npy") }

// WriteCSV writes a set column and the given ones, in digits that read back exactly.
func WriteCSV(w io.Writer, names []string, columns ...Values) error {
	out := bufio.NewWriterSize(w, 1<<16)
	line := []byte("set," + strings.Join(names, ",") + "\n")
	for set := range columns[0].Len() {
		line = strconv.AppendInt(line, int64(set), 10)
		for _, c := range columns {
			line = appendValue(append(line, ','), c, set)
		}
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
		line = line[:0]
	}
	return out.Flush()
}

func appendValue(line []byte, v Values, set int) []byte {
	var x float64
	if v.Wides == nil {
		x = v.Floats[set]
	} else if x, _ = v.Wides[set].Float64(); !v.Wides[set].IsInf() && !(math.Abs(x) >= 1 && math.Abs(x) <= 1<<53) {
		return append(line, v.Wides[set].String()...)
	}
	switch {
	case math.IsInf(x, 1):
		return append(line, "inf"...)
	case math.IsInf(x, -1):
		return append(line, "-inf"...)
	case x == math.Trunc(x) && math.Abs(x) <= 1<<53:
		return strconv.AppendInt(line, int64(x), 10)
	}
	return strconv.AppendFloat(line, x, 'g', -1, 64)
}
