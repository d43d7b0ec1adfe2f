package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// disjoint is bound by its loads, so AVX2 serves AVX-512 machines too.
func disjoint() {
	TEXT("disjointAVX2", NOSPLIT, "func(sets *[32]uint32, set uint32) uint32")
	Pragma("noescape")
	sets, mask, part := Load(Param("sets"), GP64()), GP32(), GP32()
	set, zero, x := YMM(), YMM(), YMM()
	VMOVD(Load(Param("set"), GP32()), set.AsX())
	VPBROADCASTD(set.AsX(), set)
	VPXOR(zero, zero, zero)
	XORL(mask, mask)
	for i := range 4 {
		VPAND(at(sets, 32*i), set, x)
		VPCMPEQD(zero, x, x)
		VMOVMSKPS(x, part)
		SHLL(operand.Imm(uint64(8*i)), part)
		ORL(part, mask)
	}
	Store(mask, ReturnIndex(0))
	finish()
}
