package kernel

import "math"

func portable() *Set {
	inf := math.Inf(1)
	return &Set{
		Name:        "portable",
		MinSumF64:   Semiring[float64]{Tile: minSumTile[float64, float64, [8]float64], None: inf},
		MaxSumF64:   Semiring[float64]{Tile: maxSumTile, None: -inf, Max: true},
		MinMaxF64:   Semiring[float64]{Tile: minMaxTile[float64, [8]float64], None: inf},
		MinSumF32:   Semiring[float32]{Tile: minSumTile[float32, float32, [16]float32], None: float32(inf)},
		MinSumU32:   Semiring[uint32]{Tile: minSumTile[uint32, uint32, [16]uint32], None: None32},
		MinSumU16:   Semiring[uint16]{Tile: minSumTile[uint16, uint32, [32]uint16], None: None16},
		MinMaxU16:   Semiring[uint16]{Tile: minMaxTile[uint16, [32]uint16], None: None16},
		Wrap:        Ring{spreadWrap, mergeWrap, productWrap},
		Mod:         Ring{spreadMod, mergeMod, productMod},
		Butterflies: butterflies,
		Disjoint:    disjoint,
	}
}

func disjoint(sets *[ScanWidth]uint32, set uint32) (mask uint32) {
	for i, other := range sets {
		if other&set == 0 {
			mask |= 1 << i
		}
	}
	return mask
}
