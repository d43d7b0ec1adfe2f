package wide

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// precision is the number of bits that decimal conversions work in.
const precision = 192

// Parse reads a number as strconv.ParseFloat does, and also those beyond the
// range of float64, such as 3.5e+40000. Errors wrap strconv.ErrSyntax or
// strconv.ErrRange.
func Parse(s string) (Float, error) {
	f, err := strconv.ParseFloat(s, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return Float{}, err
	}
	if err == nil && f != 0 && !(math.Abs(f) < 0x1p-1022) {
		return Of(f), nil
	}
	digits, power, scientific := strings.Cut(strings.ToLower(s), "e")
	if strings.Contains(digits, "x") {
		return Of(f), err
	}
	outOfRange := &strconv.NumError{Func: "Parse", Num: s, Err: strconv.ErrRange}
	value, _, err := big.ParseFloat(strings.ReplaceAll(digits, "_", ""), 10, precision, big.ToNearestEven)
	if err != nil {
		return Float{}, outOfRange
	}
	if scientific && value.Sign() != 0 {
		exp, err := strconv.ParseInt(power, 10, 32)
		if err != nil || max(exp, -exp) > MaxExp/2 {
			return Float{}, outOfRange
		}
		scaleByPowerOfTen(value, exp)
	}
	exp := value.MantExp(value)
	frac, _ := value.Float64()
	if max(exp, -exp) > MaxExp+1 || value.IsInf() {
		return Float{}, outOfRange
	}
	return New(frac, int64(exp)), nil
}

func scaleByPowerOfTen(x *big.Float, exp int64) {
	power := big.NewFloat(1).SetPrec(precision)
	square := big.NewFloat(10).SetPrec(precision)
	for e := max(exp, -exp); e > 0; e /= 2 {
		if e%2 == 1 {
			power.Mul(power, square)
		}
		square.Mul(square, square)
	}
	if exp < 0 {
		x.Quo(x, power)
	} else {
		x.Mul(x, power)
	}
}

// String returns a short decimal form that Parse reads back exactly. Beyond
// MaxExp the form is frac*2^exp.
func (x Float) String() string {
	if f, exact := x.Float64(); math.IsNaN(x.frac) || exact && x.exp > -1022 {
		return strconv.FormatFloat(f, 'g', -1, 64)
	}
	if max(x.exp, -x.exp) > MaxExp+1 {
		return fmt.Sprintf("%v*2^%d", x.frac, x.exp)
	}
	shift := int64(float64(x.exp) * math.Ln2 / math.Ln10)
	value := big.NewFloat(x.frac).SetPrec(precision)
	scaleByPowerOfTen(value.SetMantExp(value, int(x.exp)), -shift)
	for decimals := 14; ; decimals++ {
		digits, power, _ := strings.Cut(value.Text('e', decimals), "e")
		exp, _ := strconv.ParseInt(power, 10, 64) // Text wrote it
		s := fmt.Sprintf("%se%+d", strings.TrimSuffix(strings.TrimRight(digits, "0"), "."), exp+shift)
		if back, _ := Parse(s); back == x || decimals == 17 {
			return s
		}
	}
}
