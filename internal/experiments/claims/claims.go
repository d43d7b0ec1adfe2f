// Package claims turns stored rows into a verdict on each claim of the paper.
// The claims are listed in registry.go; each kind of claim has a file.
package claims

import (
	"math"
	"slices"

	"github.com/BurntSushi/toml"

	"github.com/subsetconv/subsetconv/experiments"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
)

// Verdict is the outcome of a claim.
type Verdict string

// The verdicts. A bound is an upper bound, so growing more slowly is no failure.
const (
	Reproduced   Verdict = "reproduced"
	WithinBound  Verdict = "within bound"
	Refuted      Verdict = "refuted"
	Inconclusive Verdict = "inconclusive"
	Measured     Verdict = "measured"  // a crossover inside the data
	Projected    Verdict = "projected" // a crossover beyond it
)

// Basis is what a verdict rests on.
type Basis string

// The bases. All but Time are the same in every run of a plan.
const (
	Counts Basis = "counts"
	Time   Basis = "time"
	Values Basis = "values"
)

// Result is a row of claims.csv. A number that does not apply is NaN.
type Result struct {
	Claim     string  `csv:"claim,required"`
	Predicted float64 `csv:"predicted"`
	Measured  float64 `csv:"measured"`
	Low       float64 `csv:"low"`
	High      float64 `csv:"high"`
	Verdict   Verdict `csv:"verdict"`
	Basis     Basis   `csv:"basis"`
	Kind      string  `csv:"kind"`     // "claim" or "control"
	Expected  Verdict `csv:"expected"` // of a control
	Section   string  `csv:"section"`
	Statement string  `csv:"statement"`
	Quantity  string  `csv:"quantity"` // what predicted and measured are
	Range     string  `csv:"range"`
	Factor    string  `csv:"factor"`
	Tolerance float64 `csv:"tolerance"`
	RawSlope  float64 `csv:"raw_slope"`
	Miss      float64 `csv:"holdout_miss"`
	Note      string  `csv:"note"`

	// What a figure needs, for the kinds that have one.
	Growth *Growth
	Race   *Race
	Map    []MapCell
}

// about is what every kind of claim says of itself.
type about struct {
	id, section, statement string
	expect                 Verdict // set for a control
}

func (a about) result(basis Basis, quantity string) Result {
	nan := math.NaN()
	r := Result{
		Claim: a.id, Predicted: nan, Measured: nan, Low: nan, High: nan, Verdict: Inconclusive, Basis: basis, Kind: "claim",
		Expected: a.expect, Section: a.section, Statement: a.statement, Quantity: quantity, Tolerance: nan, RawSlope: nan, Miss: nan,
	}
	if a.expect != "" {
		r.Kind = "control"
	}
	return r
}

// Data is all that verdicts depend on.
type Data struct {
	Rows   []rows.Row
	Checks []rows.Check
}

// series returns the timed rows of an algorithm in an experiment, and whether it has any rows at all.
func (d Data) series(experiment, algorithm, generator string) ([]rows.Row, bool) {
	all := rows.Where(d.Rows, func(r rows.Row) bool {
		return r.Experiment == experiment && r.Algorithm == algorithm && (generator == "" || r.Generator == generator)
	})
	return rows.Timed(all), len(all) > 0
}

// A claim returns nothing if the data has none of its rows.
type claim interface {
	judge(d Data) []Result
}

// Judge returns the results of the claims that the data bears on.
func Judge(d Data) (results []Result) {
	for _, c := range registry {
		results = append(results, c.judge(d)...)
	}
	return results
}

// Find returns the result of a claim.
func Find(results []Result, id string) (Result, bool) {
	i := slices.IndexFunc(results, func(r Result) bool { return r.Claim == id })
	if i < 0 {
		return Result{}, false
	}
	return results[i], true
}

// Failed reports whether the result shows a fault of this project and not a
// finding about the paper: a control that did not go as it must, or a wrong
// value. Controls on time depend on the machine, and do not count.
func (r Result) Failed() bool {
	if r.Expected != "" {
		return r.Basis != Time && r.Verdict != r.Expected
	}
	return r.Basis == Values && r.Verdict == Refuted && r.Section != "printed"
}

// Tolerance is how far an exponent may be from its claim.
type Tolerance struct {
	Ops, Seconds float64
	Reason       string
}

// Rules is experiments/judging.toml.
var Rules = func() (rules struct {
	Exponential, Power Tolerance
	From               map[string]struct {
		Value  float64
		Reason string
	}
}) {
	if _, err := toml.DecodeFS(experiments.Plans, "judging.toml", &rules); err != nil {
		panic(err) // it is compiled in
	}
	return rules
}()

const mixedCPUs = "The rows come from several CPU models, and times are never fitted across them; run these cells on one."
