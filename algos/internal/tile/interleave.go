package tile

import "github.com/subsetconv/subsetconv/algos/internal/kernel"

// operand is one side of a pass, with a lane for each split.
type operand[T kernel.Element] struct {
	data []T

	// live is a binary tree over the leaves, with its root at 1. A node has a
	// bit for each lane that may hold a part below it.
	live []uint32
}

func newOperand[T kernel.Element](low, leaf int) operand[T] {
	return operand[T]{make([]T, kernel.Lanes[T]()<<low), make([]uint32, 2<<(low-leaf))}
}

// interleave lays the blocks of the pass's splits side by side.
func (p *pass[T]) interleave(f, g []T) {
	const batch = 8 // leaves that a worker takes at once
	lanes, size, leaves := kernel.Lanes[T](), 1<<p.leaf, 1<<(p.low-p.leaf)
	p.job.Each(p.job.Workers(float64(3*lanes<<p.low)), (leaves+batch-1)/batch, func(_, i int) {
		for leaf := i * batch; leaf < min((i+1)*batch, leaves); leaf++ {
			at := leaf * size
			toF, toG := p.f.data[at*lanes:][:size*lanes], p.g.data[at*lanes:][:size*lanes]
			var liveF, liveG uint32
			for lane, s := range p.splits {
				liveF |= scatter(toF[lane:], f[s.f+at:][:size], p.ring.None) << lane
				liveG |= scatter(toG[lane:], g[s.g+at:][:size], p.ring.None) << lane
			}
			p.f.live[leaves+leaf], p.g.live[leaves+leaf] = liveF, liveG
		}
	})
	for _, live := range [][]uint32{p.f.live, p.g.live} {
		for i := leaves - 1; i > 0; i-- {
			live[i] = live[2*i] | live[2*i+1]
		}
	}
}

// scatter copies src into a lane, and returns 1 if it holds anything but none.
func scatter[T kernel.Element](lane, src []T, none T) uint32 {
	lanes := kernel.Lanes[T]()
	for i := 0; i+4 <= len(src); i += 4 {
		from, to := src[i:i+4:i+4], lane[i*lanes:][:3*lanes+1]
		to[0], to[lanes], to[2*lanes], to[3*lanes] = from[0], from[1], from[2], from[3]
	}
	for _, v := range src {
		if v != none {
			return 1
		}
	}
	return 0
}

// collect folds each lane of a finished block into the part of h that its split belongs to.
func (p *pass[T]) collect(h, block []T) {
	lanes, size := kernel.Lanes[T](), 1<<p.leaf
	for at := 0; at*lanes < len(block); at += size {
		for lane, s := range p.splits {
			to, from := h[(s.f|s.g)+at:][:size], block[at*lanes+lane:]
			if p.ring.Max {
				for i := range to {
					to[i] = max(to[i], from[i*lanes])
				}
				continue
			}
			for i := range to {
				to[i] = min(to[i], from[i*lanes])
			}
		}
	}
}
