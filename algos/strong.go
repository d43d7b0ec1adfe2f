package algos

import (
	"slices"

	"github.com/subsetconv/subsetconv/algos/internal/work"
	"github.com/subsetconv/subsetconv/algos/wide"
	"github.com/subsetconv/subsetconv/internal/cover"
)

// strong is the paper's improved approximation, Õ(2^(3n/2) / √ε): DistantConv
// for summands whose ratio is beyond 4/ε or of which one is zero, and
// CloseConv for the rest.
func strong(c *call, f, g []wide.Float) ([]wide.Float, error) {
	return distantThenClose(c, f, g, func(job work.Job, m *layerer) []wide.Float {
		return m.least(job, slices.Concat(cover.Zeros(f, g), cover.Distant(f, g, c.eps)))
	})
}

// strongMaxSum needs no covering: the larger summand alone is within 1-ε of a
// distant pair, and never above any sum. The largest f(T) whose complement is
// feasible in g is a min-max convolution of -f with ∓Inf, and likewise for g.
func strongMaxSum(c *call, f, g []wide.Float) ([]wide.Float, error) {
	largest := func(values, other []wide.Float) cover.Layer {
		return func(a, b []wide.Float) {
			for set := range values {
				if a[set], b[set] = values[set].Neg(), wideInf; !other[set].IsInf() {
					b[set] = wideInf.Neg()
				}
			}
		}
	}
	return distantThenClose(c, f, g, func(job work.Job, m *layerer) []wide.Float {
		h := m.least(job, []cover.Layer{largest(f, g), largest(g, f)})
		for set, v := range h {
			h[set] = v.Neg()
		}
		return h
	})
}

func distantThenClose(c *call, f, g []wide.Float, distant func(work.Job, *layerer) []wide.Float) ([]wide.Float, error) {
	if err := c.checkPaperEps(); err != nil {
		return nil, err
	}
	near, err := newCloseConv(c)
	if err != nil {
		return nil, err
	}
	m, err := newLayerer(c)
	if err != nil {
		return nil, err
	}
	h := distant(c.job.Span(0, 0.6), m)
	if c.job.Cancelled() {
		return nil, c.job.Err()
	}
	c.stats.DistantOps = c.job.Ops()
	near.improve(c.job.Span(0.6, 1), h, f, g)
	c.stats.CloseOps = c.job.Ops() - c.stats.DistantOps
	return h, nil
}
