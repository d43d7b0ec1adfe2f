package claims

import (
	"fmt"
	"math"
	"slices"

	"github.com/subsetconv/subsetconv/internal/experiments/fit"
	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
)

// Axis is the parameter that a cost grows with.
type Axis struct {
	Name        string
	Exponential bool // cost is 2^(p·x); otherwise x^p
	of          fit.Column
	erase       func(*plan.Cell)
	from        string // the key of a lower limit in Rules.From, if the claim's id has none
}

var (
	inN       = Axis{"n", true, fit.N, func(c *plan.Cell) { c.N = 0 }, ""}
	inPowerN  = Axis{"n", false, fit.N, inN.erase, ""}
	inEps     = Axis{"1/ε", false, func(r rows.Row) float64 { return 1 / r.Eps }, func(c *plan.Cell) { c.Eps = 0 }, ""}
	inM       = Axis{"M", false, func(r rows.Row) float64 { return r.M }, func(c *plan.Cell) { c.M = 0 }, ""}
	inLogM    = Axis{"log M", false, func(r rows.Row) float64 { return r.LogM }, func(c *plan.Cell) { c.LogM = 0 }, ""}
	inHugeLog = Axis{"log M", false, inLogM.of, inLogM.erase, "strong-m"}
)

func (a Axis) scale(x float64) float64 {
	if a.Exponential {
		return x
	}
	return math.Log2(x)
}

// factor is what Õ hides, fixed from the analysis and divided out before a fit.
type factor struct {
	name string
	at   func(x float64) float64
}

// The ranked transform does about (n²+5n+8)/2 operations a set, which (n+3)²
// follows closely. The textbook n² grows faster over small n, and dividing by
// it would flatter every bound.
func transform(n float64) float64 { return (n + 3) * (n + 3) }

var (
	plain     = factor{"1", fit.One}
	ranked    = factor{"(n+3)²", transform}
	layered   = factor{"(n+1)(n+3)²", func(n float64) float64 { return (n + 1) * transform(n) }}                // a layer for each bit of 2^(n+1) windows
	balanced  = factor{"n+3", func(n float64) float64 { return n + 3 }}                                         // the geometric mean of a pair and a transform
	recursive = factor{"(n-1)^1.5(n+3)²", func(n float64) float64 { return math.Pow(n-1, 1.5) * transform(n) }} // n-1 levels at ε/(n-1)
	rounds    = factor{"log(16/ε)", func(x float64) float64 { return math.Log2(16 * x) }}                       // the rounds that a value is in
	residues  = factor{"log(4/ε)", func(x float64) float64 { return math.Log2(4 * x) }}                         // the width of a window
)

// part is the count that a claim is about. Only the whole is also timed.
type part struct {
	name string
	of   fit.Column
}

var (
	whole       = part{"operations", fit.Ops}
	closePart   = part{"operations on close pairs", func(r rows.Row) float64 { return r.CloseOps }}
	distantPart = part{"operations on distant pairs", func(r rows.Row) float64 { return r.DistantOps }}
	layerCount  = part{"covering layers", func(r rows.Row) float64 { return r.Layers }}
)

// scaling claims that a cost grows with an exponent of at most predicted.
type scaling struct {
	about
	experiment, algorithm, generator string
	part                             part
	axis                             Axis
	predicted                        float64
	factor                           factor
}

// Growth is the curve behind a scaling claim.
type Growth struct {
	Algorithm, Input, Measure string
	Axis                      Axis
	Points                    []fit.Point
	Claimed                   []fit.Point // the claimed growth, through the middle of the fitted points
}

func (s scaling) judge(d Data) []Result {
	timed, present := d.series(s.experiment, s.algorithm, s.generator)
	if !present {
		return nil
	}
	tolerance := Rules.Power
	if s.axis.Exponential {
		tolerance = Rules.Exponential
	}
	results := []Result{s.fit(timed, Counts, s.part, tolerance.Ops)}
	// Time is not asked to tell 3^n from 2^(3n/2); see its tolerance.
	if s.part.name == whole.name && (s.expect == "" || !s.axis.Exponential) {
		r := s.fit(timed, Time, part{"seconds", fit.Seconds}, tolerance.Seconds)
		r.Claim += "-time"
		results = append(results, r)
	}
	return results
}

func (s scaling) fit(timed []rows.Row, basis Basis, measure part, tolerance float64) Result {
	r := s.result(basis, fmt.Sprintf("exponent of %s in %s", measure.name, s.axis.Name))
	r.Predicted, r.Tolerance, r.Factor = s.predicted, tolerance, s.factor.name
	if basis == Time && len(rows.CPUs(timed)) > 1 {
		r.Note = mixedCPUs
		return r
	}
	if len(rows.Group(timed, func(r rows.Row) plan.Cell { r.Load = 0; s.axis.erase(&r.Cell); return r.Cell })) > 1 {
		r.Note = fmt.Sprintf("The rows differ in more than %s; hold the other parameters fixed.", s.axis.Name)
		return r
	}
	all := worstOverLoads(timed, s.axis.of, measure.of)
	from := max(Rules.From[s.id].Value, Rules.From[s.axis.from].Value)
	points := slices.DeleteFunc(slices.Clone(all), func(p fit.Point) bool { return p.X < from || p.X <= 0 })
	if len(points) < fit.MinPoints {
		r.Note = fmt.Sprintf("%d values of %s finished, and a fit needs %d; widen the range or the limits.", len(points), s.axis.Name, fit.MinPoints)
		return r
	}

	line, last := fit.Exponent(points, s.axis.scale, s.factor.at), points[len(points)-1]
	r.Measured, r.Low, r.High = round(line.Slope), round(line.Low), round(line.High)
	r.RawSlope = round(fit.Exponent(points, s.axis.scale, fit.One).Slope)
	predicted := math.Exp2(fit.Exponent(points[:len(points)-1], s.axis.scale, s.factor.at).At(s.axis.scale(last.X))) * s.factor.at(last.X)
	r.Miss = round(last.Y/predicted - 1)
	r.Range = fmt.Sprintf("%s = %.7g to %.7g", s.axis.Name, points[0].X, last.X)
	if r.Verdict = verdict(s.predicted, tolerance, r.Low, r.High); r.Verdict == Inconclusive {
		r.Note = fmt.Sprintf("The interval straddles %.3g; more and larger values of %s would settle it.", s.predicted+tolerance, s.axis.Name)
	}
	r.Growth = &Growth{s.algorithm, s.input(timed), measure.name, s.axis, all, s.claimed(points, line)}
	return r
}

func verdict(predicted, tolerance, low, high float64) Verdict {
	switch {
	case low > predicted+tolerance:
		return Refuted
	case !(high <= predicted+tolerance):
		return Inconclusive
	case low >= predicted-tolerance:
		return Reproduced
	}
	return WithinBound
}

func (s scaling) claimed(points []fit.Point, line fit.Line) (curve []fit.Point) {
	middle := (s.axis.scale(points[0].X) + s.axis.scale(points[len(points)-1].X)) / 2
	for _, p := range points {
		y := math.Exp2(line.At(middle)+s.predicted*(s.axis.scale(p.X)-middle)) * s.factor.at(p.X)
		curve = append(curve, fit.At(p.X, y))
	}
	return curve
}

// input describes what was held fixed.
func (s scaling) input(timed []rows.Row) string {
	c := timed[0].Cell
	c.Load = 0
	s.axis.erase(&c)
	text := c.Input()
	if c.N > 0 {
		text += fmt.Sprint(", n=", c.N)
	}
	if c.Eps > 0 {
		text += fmt.Sprint(", ε=", c.Eps)
	}
	return text
}

// worstOverLoads returns the greatest median at each x, for a bound is about the worst case.
func worstOverLoads(timed []rows.Row, x, y fit.Column) (worst []fit.Point) {
	for _, load := range rows.Group(timed, func(r rows.Row) float64 { return r.Load }) {
		for _, p := range fit.Curve(load, x, y) {
			i, found := slices.BinarySearchFunc(worst, p.X, func(q fit.Point, x float64) int { return slices.Compare([]float64{q.X}, []float64{x}) })
			if !found {
				worst = slices.Insert(worst, i, p)
			} else if p.Y > worst[i].Y {
				worst[i] = p
			}
		}
	}
	return worst
}

// round keeps four decimals, so that platforms that differ in the last bit write the same file.
func round(v float64) float64 { return math.Round(v*1e4)/1e4 + 0 }
