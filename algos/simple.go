package algos

import (
	"github.com/subsetconv/subsetconv/algos/internal/work"
	"github.com/subsetconv/subsetconv/algos/wide"
	"github.com/subsetconv/subsetconv/internal/cover"
)

// simple is the paper's first strongly polynomial approximation,
// Õ(2^(3n/2) / ε): the least min-max convolution over a Sum-to-Max covering.
func simple(c *call, f, g []wide.Float) ([]wide.Float, error) {
	m, err := newLayerer(c)
	if err != nil {
		return nil, err
	}
	return m.least(c.job, cover.SumToMax(f, g, c.eps)), nil
}

// layerer convolves covering layers.
type layerer struct {
	*chunker
	c    *call
	f, g []wide.Float // the current layer
}

func newLayerer(c *call) (*layerer, error) {
	if err := c.checkPaperEps(); err != nil {
		return nil, err
	}
	if err := c.reserve(2*16+32, 0); err != nil {
		return nil, err
	}
	m, err := newChunker(c)
	if err != nil {
		return nil, err
	}
	return &layerer{m, c, c.wideTable(wideInf), c.wideTable(wideInf)}, nil
}

// least returns the least min-max convolution over the layers.
func (m *layerer) least(job work.Job, layers []cover.Layer) []wide.Float {
	h := m.c.wideTable(wideInf)
	for i := 0; i < len(layers) && !job.Cancelled(); i++ {
		layers[i](m.f, m.g)
		job.Count(2 * len(h))
		m.lower(job.Part(i, len(layers)), h, m.f, m.g)
	}
	m.c.stats.Layers += len(layers)
	return h
}
