package claims

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/subsetconv/subsetconv/internal/experiments/fit"
	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
)

// runner is one side of a race, with the growth that its analysis gives it.
type runner struct {
	algorithm string
	exponent  float64
	factor    factor
}

func cubic(algorithm string) runner { return runner{algorithm, math.Log2(3), plain} }

// crossover asks where the challenger and the opponent change places.
type crossover struct {
	about
	experiment           string
	axis                 Axis
	challenger, opponent runner
}

// Race is the curves behind a crossover: the challenger's and the opponent's.
type Race struct {
	Algorithms [2]string
	Input      string
	Axis       Axis
	Points     [2][]fit.Point
	Ratios     []fit.Point // of the challenger's time to the opponent's
	Projected  []fit.Point // the same, from the data to the crossover
}

// Last returns the ratio at the largest x that both ran at.
func (r *Race) Last() fit.Point { return r.Ratios[len(r.Ratios)-1] }

const (
	anchors  = 3    // a projection starts from the rows of so many of the largest n
	farthest = 1000 // n beyond which it says never
)

func (c crossover) judge(d Data) []Result {
	a, hasA := d.series(c.experiment, c.challenger.algorithm, "")
	b, hasB := d.series(c.experiment, c.opponent.algorithm, "")
	if !hasA || !hasB {
		return nil
	}
	r := c.result(Time, c.axis.Name+" at the crossover")
	race := &Race{
		Algorithms: [2]string{c.challenger.algorithm, c.opponent.algorithm}, Axis: c.axis,
		Points: [2][]fit.Point{fit.Curve(a, c.axis.of, fit.Seconds), fit.Curve(b, c.axis.of, fit.Seconds)},
	}
	lead := ratios(race.Points[0], race.Points[1])
	settings := rows.Group(slices.Concat(a, b), func(r rows.Row) plan.Cell { c.axis.erase(&r.Cell); return r.Cell })
	switch {
	case len(rows.CPUs(slices.Concat(a, b))) > 1:
		r.Note = mixedCPUs
		return []Result{r}
	case len(lead) == 0 || len(settings) != 2:
		r.Note = fmt.Sprintf("The two need a common %s, with all other parameters fixed.", c.axis.Name)
		return []Result{r}
	}
	first, last := lead[0], lead[len(lead)-1]
	race.Ratios, race.Input = lead, scaling{axis: c.axis}.input(a)
	r.Race, r.Range = race, fmt.Sprintf("%s = %.7g to %.7g", c.axis.Name, first.X, last.X)

	// In n the challenger must win from some point on; in M it wins up to one.
	switch at, low, high, crossed := crossing(lead, c.axis); {
	case crossed && (last.Y < 1) == c.axis.Exponential:
		r.Verdict, r.Measured, r.Low, r.High = Measured, math.Round(at*10)/10, low, high
	case c.axis.Exponential && last.Y >= 1:
		c.project(&r, a, b)
	default:
		r.Note = fmt.Sprintf("The curves do not cross in this range; extend %s on the side where they are closer.", c.axis.Name)
	}
	return []Result{r}
}

// ratios returns a/b where both have a point, with the widest range that their repetitions allow.
func ratios(a, b []fit.Point) (list []fit.Point) {
	for _, p := range a {
		if i := slices.IndexFunc(b, func(q fit.Point) bool { return q.X == p.X }); i >= 0 {
			list = append(list, fit.Point{X: p.X, Y: p.Y / b[i].Y, Lo: p.Lo / b[i].Hi, Hi: p.Hi / b[i].Lo})
		}
	}
	return list
}

// crossing interpolates the last passage of a ratio through 1, between the two x around it.
func crossing(ratios []fit.Point, axis Axis) (at, low, high float64, crossed bool) {
	for i := len(ratios) - 1; i > 0; i-- {
		if p, q := ratios[i-1], ratios[i]; p.Y < 1 != (q.Y < 1) {
			share := math.Log(p.Y) / math.Log(p.Y/q.Y)
			if axis.Exponential {
				return p.X + share*(q.X-p.X), p.X, q.X, true
			}
			return p.X * math.Pow(q.X/p.X, share), p.X, q.X, true
		}
	}
	return 0, 0, 0, false
}

func (r runner) logCost(n float64) float64 { return r.exponent*n + math.Log2(r.factor.at(n)) }

// constants returns log2 of the time over the analysis's cost, for each row at the largest n.
func (r runner) constants(timed []rows.Row, curve []fit.Point) (values []float64) {
	for _, row := range timed {
		if n := float64(row.N); n >= curve[max(len(curve)-anchors, 0)].X && row.Seconds > 0 {
			values = append(values, math.Log2(row.Seconds)-r.logCost(n))
		}
	}
	return values
}

// project extends both curves by their analyses. It grants the paper its
// exponent, so the interval covers only the constants, by bootstrap.
func (c crossover) project(r *Result, a, b []rows.Row) {
	race, sides := r.Race, [2]runner{c.challenger, c.opponent}
	constants := [2][]float64{c.challenger.constants(a, race.Points[0]), c.opponent.constants(b, race.Points[1])}
	meet := func(gap float64) float64 {
		for tenths := 10 * race.Last().X; tenths < 10*farthest; tenths++ {
			if n := tenths / 10; gap+sides[0].logCost(n) < sides[1].logCost(n) {
				return n
			}
		}
		return math.Inf(1)
	}
	median := func(values []float64) float64 { return fit.Summarize(0, values).Y }
	random := rand.New(rand.NewPCG(1, 3))
	resample := func(values []float64) float64 {
		drawn := make([]float64, len(values))
		for i := range drawn {
			drawn[i] = values[random.IntN(len(values))]
		}
		return median(drawn)
	}
	gaps := make([]float64, fit.Resamples)
	for i := range gaps {
		gaps[i] = resample(constants[0]) - resample(constants[1])
	}
	slices.Sort(gaps)
	gap := median(constants[0]) - median(constants[1])
	r.Verdict, r.Measured = Projected, meet(gap)
	r.Low, r.High = meet(gaps[len(gaps)/40]), meet(gaps[len(gaps)-1-len(gaps)/40])
	if math.IsInf(r.Measured, 1) {
		return
	}

	for from, step := race.Last().X, 0.0; step <= 30; step++ {
		n := from * math.Pow(r.Measured/from, step/30)
		race.Projected = append(race.Projected, fit.At(n, math.Exp2(gap+sides[0].logCost(n)-sides[1].logCost(n))))
	}
	n := math.Ceil(r.Measured)
	r.Note = fmt.Sprintf("At n = %.0f it would need %s", n, duration(math.Exp2(median(constants[0])+sides[0].logCost(n))))
	// The difference of two peaks leaves out what every process holds.
	if peaks := fit.Curve(a, fit.N, func(r rows.Row) float64 { return r.PeakBytes }); len(peaks) > 1 && peaks[len(peaks)-1].Y > peaks[0].Y {
		small, large := peaks[0], peaks[len(peaks)-1]
		r.Note += " and " + size((large.Y-small.Y)/(math.Exp2(large.X)-math.Exp2(small.X))*math.Exp2(n))
	}
	r.Note += "."
}

// duration writes seconds in a unit that a reader can picture.
func duration(seconds float64) string {
	const day = 24 * 3600
	switch {
	case seconds < 120:
		return fmt.Sprintf("%.3g s", seconds)
	case seconds < 2*3600:
		return fmt.Sprintf("%.0f minutes", seconds/60)
	case seconds < 2*day:
		return fmt.Sprintf("%.0f hours", seconds/3600)
	case seconds < 730*day:
		return fmt.Sprintf("%.0f days", seconds/day)
	}
	return fmt.Sprintf("%.2g years", seconds/(365.25*day))
}

// size writes bytes, in powers of ten once the units run out.
func size(bytes float64) string {
	if bytes < 1<<62 {
		return humanize.IBytes(uint64(bytes))
	}
	return fmt.Sprintf("%.0e bytes", bytes)
}
