package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// ring names the arithmetic of the ranked transform's kernels.
type ring string

const (
	wrapping ring = "Wrap"
	modular  ring = "Mod"
)

const (
	prime      = 998244353
	negInverse = 998244351 // -1/prime modulo 2^32
	bothHalves = 1<<32 + 1
)

// arithmetic emits sums and differences. It owns registers 0 and 1.
type arithmetic struct {
	isa
	ring
	p, scratch reg.VecPhysical
}

func (s isa) begin(name string, r ring, signature string) arithmetic {
	TEXT(name+string(r)+s.suffix, NOSPLIT, signature)
	Pragma("noescape")
	a := arithmetic{s, r, s.regs[0], s.regs[1]}
	if r == modular {
		s.broadcast(prime*bothHalves, a.p)
	}
	return a
}

// trim subtracts m from the lanes of x that are at least m.
func (a arithmetic) trim(m, x reg.VecPhysical) {
	VPSUBD(m, x, a.scratch)
	VPMINUD(a.scratch, x, x)
}

func (a arithmetic) add(y operand.Op, x, dst reg.VecPhysical) {
	VPADDD(y, x, dst)
	if a.ring == modular {
		a.trim(a.p, dst)
	}
}

func (a arithmetic) sub(y operand.Op, x, dst reg.VecPhysical) {
	VPSUBD(y, x, dst)
	if a.ring == modular {
		VPADDD(a.p, dst, a.scratch)
		VPMINUD(a.scratch, dst, dst)
	}
}

// montgomery divides the 64-bit even and odd lanes by 2^32 modulo the prime,
// short of the last subtractions, and interleaves them into even.
func (a arithmetic) montgomery(inverse, even, odd reg.VecPhysical) {
	for _, x := range []reg.VecPhysical{even, odd} {
		VPMULUDQ(inverse, x, a.scratch)
		VPMULUDQ(a.p, a.scratch, a.scratch)
		VPADDQ(a.scratch, x, x)
	}
	VPSRLQ(operand.Imm(32), even, even)
	VORPS(odd, even, even)
}

func (s isa) copyVector(from, to reg.Register, via reg.VecPhysical) {
	for _, part := range s.parts() {
		VMOVUPS(at(from, part), via)
		VMOVUPS(via, at(to, part))
	}
}

func (s isa) spread(r ring) {
	a := s.begin("spread", r, "func(dst, lo, hi [][16]uint32, rows, width int)")
	dst, lo, hi, x := base("dst"), base("lo"), base("hi"), s.regs[2]
	width := Load(Param("width"), GP64())
	repeat("row", Load(Param("rows"), GP64()), func() {
		s.copyVector(lo, dst, x)
		advance(lo, dst)
		inner := clone(width)
		DECQ(inner)
		JZ(operand.LabelRef("last"))
		repeat("rank", inner, func() {
			for _, part := range s.parts() {
				VMOVUPS(at(lo, part), x)
				a.add(at(hi, part), x, x)
				VMOVUPS(x, at(dst, part))
			}
			advance(lo, hi, dst)
		})
		Label("last")
		s.copyVector(hi, dst, x)
		advance(hi, dst)
	})
	finish()
}

func (s isa) merge(r ring) {
	a := s.begin("merge", r, "func(lo, hi, src [][16]uint32, rows, width int)")
	lo, hi, src, x := base("lo"), base("hi"), base("src"), s.regs[2]
	width := Load(Param("width"), GP64())
	repeat("row", Load(Param("rows"), GP64()), func() {
		repeat("rank", clone(width), func() {
			s.copyVector(src, lo, x)
			for _, part := range s.parts() {
				VMOVUPS(at(hi, part), x)
				a.sub(at(src, vectorBytes+part), x, x)
				VMOVUPS(x, at(hi, part))
			}
			advance(lo, hi, src)
		})
		advance(src)
	})
	finish()
}

func (s isa) product(r ring) {
	a := s.begin("product", r, "func(h, f, g [][16]uint32, degree int)")
	h, f, g, last := base("h"), base("f"), base("g"), length("f")
	degree := Load(Param("degree"), GP64())
	DECQ(last)
	inverse, twice, x, y := s.regs[2], s.regs[3], s.regs[4], s.regs[5]
	sums := s.regs[6 : 6+2*len(s.parts())] // the even and odd lanes of each part
	high := s.regs[10]
	if r == modular {
		s.broadcast(negInverse, inverse)
		s.broadcast(2*prime*bothHalves, twice)
		s.broadcast(2*prime<<32, high)
	}

	repeat("coefficient", length("h"), func() {
		for _, sum := range sums {
			VXORPS(sum, sum, sum)
		}
		// The terms are f[i]*g[degree-i] for i from degree-top to top.
		top, low, terms := clone(degree), clone(degree), GP64()
		CMPQ(top, last)
		CMOVQGT(last, top)
		SUBQ(top, low)
		MOVQ(top, terms)
		SUBQ(low, terms)
		JL(operand.LabelRef("store"))
		INCQ(terms)
		SHLQ(operand.Imm(6), low)
		SHLQ(operand.Imm(6), top)
		ADDQ(f, low)
		ADDQ(g, top)
		repeat("term", terms, func() {
			for i, part := range s.parts() {
				VMOVUPS(at(low, part), x)
				if r == wrapping {
					VPMULLD(at(top, part), x, x)
					VPADDD(x, sums[2*i], sums[2*i])
					continue
				}
				VPMULUDQ(at(top, part), x, x)
				VPADDQ(x, sums[2*i], sums[2*i])
				VMOVSHDUP(at(low, part), x)
				VMOVSHDUP(at(top, part), y)
				VPMULUDQ(y, x, x)
				VPADDQ(x, sums[2*i+1], sums[2*i+1])
			}
			advance(low)
			SUBQ(operand.Imm(vectorBytes), top)
			if r == modular {
				Comment("Eight more products fit above 2*prime<<32.")
				TESTQ(operand.U32(7), terms)
				JNZ(operand.LabelRef("roomy"))
				for _, sum := range sums {
					a.trim(high, sum)
				}
				Label("roomy")
			}
		})
		if r == modular {
			for i := range s.parts() {
				even, odd := sums[2*i], sums[2*i+1]
				a.trim(high, even)
				a.trim(high, odd)
				a.montgomery(inverse, even, odd)
				a.trim(twice, even)
				a.trim(a.p, even)
			}
		}
		Label("store")
		for i, part := range s.parts() {
			VMOVUPS(sums[2*i], at(h, part))
		}
		advance(h)
		INCQ(degree)
	})
	finish()
}

func (s isa) butterflies() {
	a := s.begin("butterflies", modular, "func(a [][16]uint32, twiddles []uint32)")
	lo, end, first, half := base("a"), length("a"), base("twiddles"), length("twiddles")
	inverse, w, even, odd, x := s.regs[2], s.regs[3], s.regs[4], s.regs[5], s.regs[6]
	s.broadcast(negInverse, inverse)
	SHLQ(operand.Imm(6), end)
	ADDQ(lo, end)
	gap := clone(half)
	SHLQ(operand.Imm(6), gap)

	const block = "block"
	Label(block)
	twiddle := clone(first)
	repeat("pair", clone(half), func() {
		VPBROADCASTD(at(twiddle, 0), w)
		for _, part := range s.parts() {
			hi := operand.Mem{Base: lo, Index: gap, Scale: 1, Disp: part}
			VPMULUDQ(hi, w, even)
			VMOVSHDUP(hi, odd)
			VPMULUDQ(odd, w, odd)
			a.montgomery(inverse, even, odd)
			a.trim(a.p, even)
			VMOVUPS(at(lo, part), x)
			a.add(even, x, odd)
			a.sub(even, x, x)
			VMOVUPS(odd, at(lo, part))
			VMOVUPS(x, hi)
		}
		advance(lo)
		ADDQ(operand.Imm(4), twiddle)
	})
	ADDQ(gap, lo)
	CMPQ(lo, end)
	JB(operand.LabelRef(block))
	finish()
}
