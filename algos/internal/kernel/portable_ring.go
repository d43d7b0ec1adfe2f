package kernel

// Prime is the modulus of the Mod ring: 119·2^23 + 1, with primitive root 3.
const Prime = 998244353

// negInverse is -1/Prime modulo 2^32.
const negInverse = 998244351

// Montgomery returns x·2^32 modulo Prime, which cancels the division in one product.
func Montgomery(x uint32) uint32 { return uint32(uint64(x) << 32 % Prime) }

// reduce returns x/2^32 modulo Prime, for x below 2^63 + 2^62.
func reduce(x uint64) uint32 {
	return uint32((x + uint64(uint32(x)*negInverse)*Prime) >> 32 % Prime)
}

func addMod(x, y uint32) uint32 { return min(x+y, x+y-Prime) }
func subMod(x, y uint32) uint32 { return min(x-y, x-y+Prime) }

// spreadRows and mergeRows take the arithmetic as a modulus, 0 for 2^32.
func spreadRows(dst, lo, hi []Vector, rows, width int, modulus uint32) {
	for row := range rows {
		d, a, b := dst[row*(width+1):], lo[row*width:], hi[row*width:]
		d[0], d[width] = a[0], b[width-1]
		for i := 1; i < width; i++ {
			out, x, y := &d[i], &a[i], &b[i-1]
			for l := range out {
				sum := x[l] + y[l]
				out[l] = min(sum, sum-modulus)
			}
		}
	}
}

func mergeRows(lo, hi, src []Vector, rows, width int, modulus uint32) {
	for row := range rows {
		s := src[row*(width+1):]
		copy(lo[row*width:], s[:width])
		for i := range width {
			out, y := &hi[row*width+i], &s[i+1]
			for l := range out {
				diff := out[l] - y[l]
				out[l] = min(diff, diff+modulus)
			}
		}
	}
}

func spreadWrap(dst, lo, hi []Vector, rows, width int) { spreadRows(dst, lo, hi, rows, width, 0) }
func spreadMod(dst, lo, hi []Vector, rows, width int)  { spreadRows(dst, lo, hi, rows, width, Prime) }
func mergeWrap(lo, hi, src []Vector, rows, width int)  { mergeRows(lo, hi, src, rows, width, 0) }
func mergeMod(lo, hi, src []Vector, rows, width int)   { mergeRows(lo, hi, src, rows, width, Prime) }

func productWrap(h, f, g []Vector, degree int) {
	for k := range h {
		var sum Vector
		top := min(degree+k, len(f)-1)
		for i := degree + k - top; i <= top; i++ {
			x, y := &f[i], &g[degree+k-i]
			for l := range sum {
				sum[l] += x[l] * y[l]
			}
		}
		h[k] = sum
	}
}

func productMod(h, f, g []Vector, degree int) {
	const limit = 2 * Prime << 32
	for k := range h {
		var sum [RingLanes]uint64
		top := min(degree+k, len(f)-1)
		for i := degree + k - top; i <= top; i++ {
			x, y := &f[i], &g[degree+k-i]
			for l := range sum {
				s := sum[l] + uint64(x[l])*uint64(y[l])
				sum[l] = min(s, s-limit)
			}
		}
		for l, s := range sum {
			h[k][l] = reduce(s)
		}
	}
}

func butterflies(a []Vector, twiddles []uint32) {
	half := len(twiddles)
	for ; len(a) > 0; a = a[2*half:] {
		for i, w := range twiddles {
			lo, hi := &a[i], &a[i+half]
			for l, x := range lo {
				y := reduce(uint64(hi[l]) * uint64(w))
				lo[l], hi[l] = addMod(x, y), subMod(x, y)
			}
		}
	}
}
