package algos

import "github.com/subsetconv/subsetconv/algos/wide"

// viaMinSum is the other direction of the paper's equivalence: exact min-max
// from approximate min-sum. Rank r becomes 16^r. A sum of two such powers,
// even doubled by ε = 1, stays below the next power above the larger one, so
// the exponent of the approximate answer is the rank of the exact one.
func viaMinSum(c *call, f, g []wide.Float) ([]wide.Float, error) {
	if err := c.reserve(2*24+4*16, 0); err != nil {
		return nil, err
	}
	powers := [2][]wide.Float{c.wideTable(wideInf), c.wideTable(wideInf)}
	var distinct []wide.Float
	for _, e := range sortEntries(c.job, nil, belowInf, f, g) {
		if len(distinct) == 0 || distinct[len(distinct)-1] != e.value {
			distinct = append(distinct, e.value)
		}
		powers[e.side][e.set] = wide.New(1, 4*int64(len(distinct)-1))
	}

	c.op, c.eps = OpMinSum, 1
	h, err := strong(c, powers[0], powers[1])
	if err != nil || c.job.Cancelled() {
		return nil, err
	}
	for set, v := range h {
		if _, exp := v.Frexp(); !v.IsInf() {
			h[set] = distinct[(exp-1)/4]
		}
	}
	return h, nil
}
