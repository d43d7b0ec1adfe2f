package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// ceiling emits rounds of add+min on registers alone, in enough independent
// chains to hide their latency. It returns the float64 pairs of one round.
func (s isa) ceiling(name string, fused bool) {
	TEXT(name+s.suffix, NOSPLIT, "func(rounds int) int")
	one, chains := s.regs[0], s.regs[1:16]
	s.broadcast(one64, one)
	for _, x := range chains {
		VMOVUPS(one, x)
	}
	repeat("round", Load(Param("rounds"), GP64()), func() {
		for _, x := range chains {
			if fused {
				VFMADD213PD(one, one, x)
			} else {
				VADDPD(one, x, x)
			}
			VMINPD(one, x, x)
		}
	})
	pairs := GP64()
	MOVQ(operand.U32(len(chains)*s.bytes/8), pairs)
	Store(pairs, ReturnIndex(0))
	finish()
}
