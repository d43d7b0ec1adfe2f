package algos

import (
	"math"
	"math/bits"
	"sync/atomic"

	"github.com/subsetconv/subsetconv/algos/internal/kernel"
	"github.com/subsetconv/subsetconv/algos/internal/tile"
)

// bucketed is the paper's min-max idea at the speed of the tiles. Values are
// sorted into 65535 buckets, one 16-bit pass over the bucket numbers finds the
// bucket of each answer, and a scan of that bucket finds the answer.
func bucketed(c *call, f, g table) ([]float64, error) {
	if err := c.reserve(3*2+2*4, tile.Bytes(c.n, 8, c.job.Threads())+4<<20); err != nil {
		return nil, err
	}
	m := newBucketMap(f, g, min(4*c.sets(), kernel.None16))
	sides := [2]*bucketSide{{values: f.values}, {values: g.values}}
	for _, s := range sides {
		s.codes = convertRanges(c, s.values, m.encode)
	}
	c.job.Each(c.job.Workers(10*float64(c.sets())), 2, func(_, i int) { sides[i].list(c, m.buckets) })
	if c.job.Cancelled() {
		return nil, c.job.Err()
	}
	c.stats.Lanes = "uint16"
	codes := tile.Convolve(c.job.Span(0, 0.8), kernel.Active.MinMaxU16, sides[0].codes, sides[1].codes)

	b := buckets{sides, make([]float64, m.buckets)}
	// Values that crowd a few buckets can make the scans cost more than exact lanes.
	if widest := b.findFlat(); float64(widest) > math.Pow(1.5, float64(c.n))/scanCost && b.tooCostly(c, codes) {
		return tiledFloats(c, f, g), nil
	}
	h := make([]float64, c.sets())
	c.job.Ranges(len(h), 50, func(lo, hi int) {
		ops := 0
		for set := lo; set < hi && (set&63 != 0 || !c.job.Cancelled()); set++ {
			h[set] = b.resolve(set, codes[set])
			ops += b.cost(set, codes[set])
		}
		c.job.Count(ops)
	})
	return h, nil
}

// scanCost is what scanning an entry costs, in splits of a float64 tile.
const scanCost = 20

// bucketMap is a monotone map from values to buckets that needs no sort. Each
// binade of value-lo is cut evenly, into more buckets the more of a sample it
// holds. -Inf has bucket 0 to itself.
type bucketMap struct {
	halfLo  float64
	buckets int
	binades [2048]struct{ first, count uint32 }
}

func newBucketMap(f, g table, wanted int) *bucketMap {
	m := &bucketMap{halfLo: min(f.lo, g.lo) / 2, buckets: 1}
	var weights [len(m.binades)]float64
	for _, values := range [][]float64{f.values, g.values} {
		for i := 0; i < len(values); i += len(values)>>13 | 1 {
			if v := values[i]; !math.IsInf(v, 0) {
				weights[m.key(v)>>52]++
			}
		}
	}
	// Square roots favour the sparse low binades, where large sets have their answers.
	total := 1.0
	for i, w := range weights {
		weights[i] = math.Sqrt(w)
		total += weights[i]
	}
	spare := float64(max(wanted-len(m.binades)-1, 0))
	for i, w := range weights {
		count := 1 + int(spare*w/total)
		m.binades[i].first, m.binades[i].count = uint32(m.buckets), uint32(count)
		m.buckets += count
	}
	return m
}

// key halves both terms so that their difference cannot overflow.
func (m *bucketMap) key(v float64) uint64 {
	return math.Float64bits(float64(v/2)-m.halfLo) &^ (1 << 63)
}

func (m *bucketMap) encode(to []uint16, from []float64) {
	for i, v := range from {
		switch key := m.key(v); {
		case v > math.MaxFloat64:
			to[i] = kernel.None16
		case v < -math.MaxFloat64:
			to[i] = 0
		default:
			binade := m.binades[key>>52]
			to[i] = uint16(binade.first + uint32(uint64(uint32(key>>20))*uint64(binade.count)>>32))
		}
	}
}

// bucketSide is f or g with its sets listed by bucket.
type bucketSide struct {
	values []float64
	codes  []uint16
	starts []uint32
	sets   []uint32
}

func (s *bucketSide) list(c *call, buckets int) {
	next := make([]uint32, kernel.None16+2)
	for _, code := range s.codes {
		next[int(code)+1]++
	}
	for i := range buckets {
		next[i+1] += next[i]
	}
	s.starts = append(s.starts, next[:buckets+1]...)
	s.sets = make([]uint32, next[buckets])
	for set, code := range s.codes {
		if set&(1<<16-1) == 0 && c.job.Cancelled() {
			return
		}
		if code != kernel.None16 {
			s.sets[next[code]] = uint32(set)
			next[code]++
		}
	}
}

func (s *bucketSide) bucket(code uint16) []uint32 {
	return s.sets[s.starts[code]:s.starts[int(code)+1]]
}

type buckets struct {
	sides [2]*bucketSide
	flat  []float64 // the value of a large bucket that holds only one; otherwise NaN
}

func (b buckets) size(code uint16) int {
	return len(b.sides[0].bucket(code)) + len(b.sides[1].bucket(code))
}

// findFlat fills b.flat and returns the size of the widest bucket that needs a scan.
func (b buckets) findFlat() (widest int) {
	const large = 256
	for code := range uint16(len(b.flat)) {
		if b.flat[code] = math.NaN(); b.size(code) >= large {
			b.flat[code] = b.onlyValue(code)
		}
		if math.IsNaN(b.flat[code]) {
			widest = max(widest, b.size(code))
		}
	}
	return widest
}

func (b buckets) onlyValue(code uint16) float64 {
	only := math.NaN()
	for _, s := range b.sides {
		for _, set := range s.bucket(code) {
			if !math.IsNaN(only) && s.values[set] != only {
				return math.NaN()
			}
			only = s.values[set]
		}
	}
	return only
}

// cost returns the number of entries or splits that resolve looks at.
func (b buckets) cost(set int, code uint16) int {
	if code == kernel.None16 || !math.IsNaN(b.flat[code]) {
		return 1
	}
	return min(b.size(code), 1<<bits.OnesCount(uint(set)))
}

func (b buckets) tooCostly(c *call, codes []uint16) bool {
	var total atomic.Int64
	c.job.Ranges(len(codes), 10, func(lo, hi int) {
		cost := 0
		for set := lo; set < hi; set++ {
			cost += b.cost(set, codes[set])
		}
		total.Add(int64(cost))
	})
	return float64(total.Load()) > max(math.Pow(3, float64(c.n))/scanCost, float64(64*len(codes)))
}

// resolve returns the answer of a set, given its bucket.
func (b buckets) resolve(set int, code uint16) float64 {
	switch {
	case code == kernel.None16:
		return math.Inf(1)
	case !math.IsNaN(b.flat[code]):
		return b.flat[code]
	case 1<<bits.OnesCount(uint(set)) < b.size(code):
		return minMaxAt(b.sides[0].values, b.sides[1].values, set)
	}
	best, whole := math.Inf(1), uint32(set)
	for i, s := range b.sides {
		other := b.sides[1-i]
		for _, sub := range s.bucket(code) {
			if sub&^whole != 0 {
				continue
			}
			if partner := other.codes[whole^sub]; partner < code {
				best = min(best, s.values[sub])
			} else if partner == code {
				best = min(best, max(s.values[sub], other.values[whole^sub]))
			}
		}
	}
	return best
}
