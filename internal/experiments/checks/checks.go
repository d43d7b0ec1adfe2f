// Package checks runs the parts of a reproduction that need no clock: the
// counterexamples, the covering properties, and the controls of the checker.
package checks

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/algos/wide"
	"github.com/subsetconv/subsetconv/generators"
	"github.com/subsetconv/subsetconv/internal/cover"
	"github.com/subsetconv/subsetconv/internal/experiments/fit"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/verify"
	"github.com/subsetconv/subsetconv/internal/tables"
)

// All runs every check.
func All(ctx context.Context) ([]rows.Check, error) {
	var all []rows.Check
	for _, group := range []func(context.Context) ([]rows.Check, error){counterexamples, coverings, planted, intervalCoverage} {
		checks, err := group(ctx)
		if err != nil {
			return nil, err
		}
		all = append(all, checks...)
	}
	for i := range all {
		all[i].Format = rows.Format
	}
	return all, ctx.Err()
}

// coverings tests both properties of the Sum-to-Max covering on all pairs.
func coverings(context.Context) (checks []rows.Check, err error) {
	for _, g := range generators.All() {
		for _, eps := range []float64{1, 0.3, 0.05} {
			in, err := g.Generate(generators.Params{N: 6, Seed: 1, Eps: eps, Load: 0.05})
			if err != nil {
				return nil, err
			}
			pair := tables.Generated(in)
			a, b := make([]wide.Float, pair.F.Len()), make([]wide.Float, pair.F.Len())
			for set := 1; set < len(a); set++ { // set 0 stays zero, for the layers of zeros
				a[set], b[set] = pair.F.At(set), pair.G.At(set)
			}
			below, uncovered := coverFailures(a, b, eps, cover.SumToMax(a, b, eps))
			label := fmt.Sprintf("%s, eps = %v", g.Name, eps)
			checks = append(checks,
				rows.Check{Name: "cover-lower", Case: label, Trials: len(a) * len(b), Failures: below},
				rows.Check{Name: "cover-upper", Case: label, Trials: len(a) * len(b), Failures: uncovered})
		}
	}
	return checks, nil
}

// coverFailures counts the pairs whose least maximum over the layers is below their sum, and above 1+eps times it.
func coverFailures(f, g []wide.Float, eps float64, layers []cover.Layer) (below, uncovered int) {
	least := slices.Repeat([]wide.Float{wide.Of(math.Inf(1))}, len(f)*len(g))
	a, b := make([]wide.Float, len(f)), make([]wide.Float, len(g))
	for _, layer := range layers {
		layer(a, b)
		for pair := range least {
			x, y := a[pair/len(g)], b[pair%len(g)]
			if x.Less(y) {
				x = y
			}
			if x.Less(least[pair]) {
				least[pair] = x
			}
		}
	}
	for pair, v := range least {
		if sum := f[pair/len(g)].Add(g[pair%len(g)]); v.Less(sum) {
			below++
		} else if sum.Scale(1 + eps).Less(v) {
			uncovered++
		}
	}
	return below, uncovered
}

// planted moves one value of a right answer to each end of its allowed range,
// and then one unit in the last place beyond.
func planted(ctx context.Context) (checks []rows.Check, err error) {
	const eps, set = 0.1, 77
	in, err := generators.All()[0].Generate(generators.Params{N: 8, Seed: 1})
	if err != nil {
		return nil, err
	}
	pair := tables.Generated(in)
	for op, far := range []float64{1 + eps, 1 - eps} {
		op := []algos.Op{algos.OpMinSum, algos.OpMaxSum}[op]
		h, err := pair.Convolve(ctx, op, nil)
		if err != nil {
			return nil, err
		}
		exact := h.Floats[set]
		edge := exact * far
		for _, plant := range []struct {
			name  string
			value float64
		}{
			{"planted-edge", edge},
			{"planted-outside", math.Nextafter(edge, 2*edge-exact)},
			{"planted-outside", math.Nextafter(exact, 2*exact-edge)},
		} {
			h.Floats[set] = plant.value
			found, err := verify.Check(ctx, op, eps, pair, h, "")
			if err != nil {
				return nil, err
			}
			checks = append(checks, rows.Check{
				Name: plant.name, Case: fmt.Sprintf("%s, eps = %v", op, eps), Trials: 1, Failures: int(found.Violations),
				Got: fmt.Sprint(plant.value), Exact: fmt.Sprint(exact),
			})
		}
	}
	return checks, nil
}

// intervalCoverage fits synthetic series of known exponent, with as many
// points and repetitions as the experiments have, and counts the intervals that miss it.
func intervalCoverage(ctx context.Context) (checks []rows.Check, err error) {
	const exponent, trials, reps = 1.5, 400, 3
	random := rand.New(rand.NewPCG(1, 2))
	for _, noise := range []struct {
		name string
		draw func() float64
	}{{"normal", random.NormFloat64}, {"one-sided", random.ExpFloat64}} {
		for _, size := range []int{5, 7, 9} {
			check := rows.Check{Name: "interval-coverage", Case: fmt.Sprintf("%d points, %s noise", size, noise.name), Trials: trials}
			for trial := 0; trial < trials && ctx.Err() == nil; trial++ {
				points := make([]fit.Point, size)
				for i := range points {
					values := make([]float64, reps)
					for rep := range values {
						values[rep] = math.Exp2(exponent*float64(i) + 0.2*noise.draw())
					}
					points[i] = fit.Summarize(float64(i), values)
				}
				if line := fit.Exponent(points, fit.Identity, fit.One); !(line.Low <= exponent && exponent <= line.High) {
					check.Failures++
				}
			}
			checks = append(checks, check)
		}
	}
	return checks, nil
}
