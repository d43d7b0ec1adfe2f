// Package cover builds the Sum-to-Max coverings of Bringmann, Künnemann and
// Węgrzycki: layers whose maxima stand in for sums.
//
// For every pair of non-negative entries x of f and y of g, the larger of
// their images is at least x+y in every layer. In some layer it is at most
// (1+eps)(x+y): among Zeros if x or y is 0, among Distant if their ratio is
// beyond 4/eps, and among Close otherwise.
package cover

import (
	"math"
	"math/bits"
	"slices"

	"github.com/subsetconv/subsetconv/algos/wide"
)

// Layer writes the images of f and g, with +Inf for the entries that it drops.
// Layers are made on demand, so that only one is in memory at a time.
type Layer func(f, g []wide.Float)

var inf = wide.Of(math.Inf(1))

// Inner cuts eps down to 20 significant bits. Its products with the integers
// that the algorithms round to are then exact, and so is 1+eps.
func Inner(eps float64) float64 { return math.Float64frombits(math.Float64bits(eps) &^ (1<<33 - 1)) }

// SumToMax returns the whole covering.
func SumToMax(f, g []wide.Float, eps float64) []Layer {
	return slices.Concat(Zeros(f, g), Distant(f, g, eps), Close(f, g, eps))
}

// Zeros returns a layer for the zeros of each side that has any.
func Zeros(f, g []wide.Float) []Layer {
	onlyZeros := func(dst, src []wide.Float) {
		for i, v := range src {
			if dst[i] = inf; v.Sign() == 0 {
				dst[i] = v
			}
		}
	}
	var layers []Layer
	if slices.Contains(f, wide.Float{}) {
		layers = append(layers, func(a, b []wide.Float) { onlyZeros(a, f); copy(b, g) })
	}
	if slices.Contains(g, wide.Float{}) {
		layers = append(layers, func(a, b []wide.Float) { copy(a, f); onlyZeros(b, g) })
	}
	return layers
}

// Distant returns O(log len(f) · log 1/eps) layers. Exponents are cut into
// windows of 2w+1, in each alignment. An entry of f takes part when it is at
// the centre of its window, and meets the entries of g in all other windows,
// for it differs from each in some bit of the windows' numbers. Numbering only
// the windows in use is what makes the count independent of M.
func Distant(f, g []wide.Float, eps float64) []Layer {
	w := int64(1)
	for math.Ldexp(1, int(-w)) >= Inner(eps) {
		w++
	}
	period, lift := 2*w+1, 1+math.Ldexp(1, int(-w))
	expF, expG := distinct(f, exponent), distinct(g, exponent)

	var layers []Layer
	for centre := range period {
		window := func(e int64) int64 { return floorDiv(e-centre+w, period) }
		var inF, inG []int64
		for _, e := range expF {
			if mod(e, period) == centre {
				inF = append(inF, window(e))
			}
		}
		for _, e := range expG {
			inG = append(inG, window(e))
		}
		used := slices.Compact(slices.Sorted(slices.Values(slices.Concat(inF, inG))))
		for bit := range bits.Len(uint(max(len(used), 1) - 1)) {
			for side := range 2 {
				ours := func(window int64) bool {
					number, _ := slices.BinarySearch(used, window)
					return number>>bit&1 == side
				}
				if !slices.ContainsFunc(inF, ours) || !slices.ContainsFunc(inG, func(w int64) bool { return !ours(w) }) {
					continue
				}
				layers = append(layers, func(a, b []wide.Float) {
					mapPositive(a, f, func(v wide.Float) (wide.Float, bool) {
						return v.Scale(lift), mod(exponent(v), period) == centre && ours(window(exponent(v)))
					})
					mapPositive(b, g, func(v wide.Float) (wide.Float, bool) {
						return v.Scale(lift), !ours(window(exponent(v)))
					})
				})
			}
		}
	}
	return layers
}

// Close returns O(1/eps · log 1/eps) layers. Values are rounded up to powers
// r^d of a ratio r just below √(1+eps). A layer takes the entries of f with
// one residue of d, and adds to each entry of g the only such power near it.
func Close(f, g []wide.Float, eps float64) []Layer {
	if !slices.ContainsFunc(g, positive) {
		return nil
	}
	eps = Inner(eps)
	r := ladder(math.Floor(2*math.Ln2/math.Log1p(eps*(1-0x1p-20))) + 1)
	w := int64(math.Ceil(float64(r) * math.Log2(4/eps)))
	period := 2*w + 1

	var layers []Layer
	for _, residue := range distinct(f, func(v wide.Float) int64 { return mod(r.step(v), period) }) {
		layers = append(layers, func(a, b []wide.Float) {
			mapPositive(a, f, func(v wide.Float) (wide.Float, bool) {
				d := r.step(v)
				return r.power(d + 1), mod(d, period) == residue
			})
			mapPositive(b, g, func(v wide.Float) (wide.Float, bool) {
				return v.Add(r.power(floorDiv(r.step(v)-residue+w, period)*period + residue)), true
			})
		})
	}
	return layers
}

// ladder is the powers of 2^(1/ladder). A whole number of steps to an octave
// keeps them precise at any exponent.
type ladder int64

func (r ladder) power(d int64) wide.Float {
	return wide.New(math.Exp2(float64(mod(d, int64(r)))/float64(r)), floorDiv(d, int64(r)))
}

// step returns the least d with v <= power(d).
func (r ladder) step(v wide.Float) int64 {
	frac, exp := v.Frexp()
	d := exp*int64(r) + int64(math.Ceil(float64(math.Log2(frac)*float64(r))-1e-6))
	if r.power(d).Less(v) {
		d++
	}
	return d
}

func positive(v wide.Float) bool { return v.Sign() > 0 && !v.IsInf() }

func exponent(v wide.Float) int64 {
	_, exp := v.Frexp()
	return exp
}

// mapPositive writes the images of the positive entries that image keeps.
func mapPositive(dst, src []wide.Float, image func(wide.Float) (wide.Float, bool)) {
	for i, v := range src {
		dst[i] = inf
		if positive(v) {
			if u, keep := image(v); keep {
				dst[i] = u
			}
		}
	}
}

// distinct returns the keys of the positive entries, sorted and each once.
func distinct(table []wide.Float, key func(wide.Float) int64) []int64 {
	var keys []int64
	for _, v := range table {
		if positive(v) {
			keys = append(keys, key(v))
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

func mod(a, b int64) int64      { return (a%b + b) % b }
func floorDiv(a, b int64) int64 { return (a - mod(a, b)) / b }
