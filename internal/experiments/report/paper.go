package report

import (
	"fmt"
	"maps"
	"slices"

	"github.com/subsetconv/subsetconv/internal/display"
	"github.com/subsetconv/subsetconv/internal/experiments/claims"
	"github.com/subsetconv/subsetconv/internal/experiments/fit"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
)

func (d *document) reproduction() {
	d.summary()
	for _, topic := range claims.Topics {
		d.topic(topic)
	}
	d.counterexamples()
	d.topic(claims.Controls)
	d.method()
}

func (d *document) section(id string) (results []claims.Result) {
	for _, r := range d.Results {
		if r.Section == id {
			results = append(results, r)
		}
	}
	return results
}

func (d *document) topic(t claims.Topic) {
	results := d.section(t.ID)
	body := &document{Report: d.Report}
	body.table(valueTable(results))
	body.table(exponentTable(results))
	body.table(raceTable(results))
	switch t.ID {
	case "guarantee":
		body.table(d.errorsByGenerator())
	case "strong-eps":
		body.table(d.closeShares())
	}
	if body.figures(t.ID); body.Len() > 0 {
		d.heading(t.Title)
		d.paragraph("%s", t.Text)
		d.WriteString(body.String())
	}
}

func (d *document) errorsByGenerator() *display.Table {
	measured := rows.Where(d.Rows, func(r rows.Row) bool { return r.Experiment == "error" && r.Sets > 0 && r.Eps > 0 })
	generators := rows.Distinct(measured, func(r rows.Row) string { return r.Generator })
	t := display.New(append([]string{"Worst / typical error, as shares of ε"}, generators...)...)
	for _, series := range rows.Group(measured, func(r rows.Row) string { return r.Algorithm }) {
		cells := []string{series[0].Algorithm}
		for _, generator := range generators {
			runs := rows.Where(series, func(r rows.Row) bool { return r.Generator == generator })
			worst := fit.Summarize(0, fit.Values(runs, func(r rows.Row) float64 { return r.Max / r.Eps })).Hi
			cells = append(cells, fmt.Sprintf("%.2f / %.2f", worst, fit.Median(runs, func(r rows.Row) float64 { return r.Mean / r.Eps })))
		}
		t.Add(cells...)
	}
	return t
}

// closeShares shows how far CloseConv is from dominating, and the two algorithms side by side.
func (d *document) closeShares() *display.Table {
	t := display.New("ε", "CloseConv's share of the strong algorithm's operations, at most", "Operations of simple over strong, on the same input")
	runs := rows.Where(rows.Timed(d.Rows), func(r rows.Row) bool { return r.Experiment == "balanced-eps" })
	for _, atEps := range rows.Group(runs, func(r rows.Row) float64 { return r.Eps }) {
		of := func(name string) []rows.Row {
			return rows.Where(atEps, func(r rows.Row) bool { return r.Algorithm == name })
		}
		simple, strong := of("minsum-simple"), of("minsum-strong")
		same := rows.Where(strong, func(r rows.Row) bool { return len(simple) > 0 && r.Load == simple[0].Load })
		t.Add(fmt.Sprint(atEps[0].Eps), number(fit.Summarize(0, fit.Values(strong, func(r rows.Row) float64 { return r.CloseOps / r.Ops })).Hi),
			number(fit.Median(simple, fit.Ops)/fit.Median(same, fit.Ops)))
	}
	return t
}

var faults = []struct{ name, text string }{
	{"scan", "**The scan of a chunk** (Theorem 3) uses a chunk's sets only as arguments of f, so it misses a bottleneck that is a value of g. The repair scans each entry on its own side."},
	{"ties", "**Ties** (Theorem 3). A threshold by value admits equal values that were sorted into later chunks, and the witness may be among those. The repair thresholds by rank."},
	{"rounds", "**The scaling rounds stop at q = 1** (Algorithm 1). This is no error: the paper assumes values in [1, M]. For smaller values the rounds must go on to the least positive one."},
	{"shift", "**Max-sum by negating and shifting** (the appendix on computational biology) makes the error relative to the shift and not to the answer. The repair rounds down, and takes the larger summand of a distant pair."},
}

func (d *document) counterexamples() {
	d.heading("Where the paper fails as printed")
	d.paragraph("None of these overturns a time bound: each has a repair of the same cost or narrows what is promised. The first four are run with every reproduction.")
	t := display.New("Case", "Input", "Exact", "As printed", "As repaired")
	for i, fault := range faults {
		fmt.Fprintf(d, "%d. %s\n", i+1, fault.text)
		outcome := func(prefix string) (rows.Check, string) {
			at := slices.IndexFunc(d.Checks, func(c rows.Check) bool { return c.Name == prefix+fault.name })
			if at < 0 {
				return rows.Check{}, ""
			} else if d.Checks[at].Failures > 0 {
				return d.Checks[at], d.Checks[at].Got + " fails"
			}
			return d.Checks[at], d.Checks[at].Got + " passes"
		}
		if check, printed := outcome("printed-"); printed != "" {
			_, repaired := outcome("repaired-")
			t.Add(fmt.Sprintf("%d (%s)", i+1, fault.name), check.Case, check.Exact, printed, repaired)
		}
	}
	d.paragraph("5. **Negative costs** have no relative error, though the colouring problem allows them. Taking each vertex's cheapest colour off first keeps the guarantee for the cost above that total. " +
		"For colourful subtrees with a negative weight we know no such repair, and solve only exactly.\n" +
		"6. **The prize-collecting recursion subtracts** the sum of the prizes, which cancels a relative guarantee. Moving the prizes of vertices that are not proper terminals onto their arcs gives a recursion that only adds.\n" +
		"7. **The equivalence needs t^rank**, which overflows float64 after a few hundred ranks. The paper says so, and assumes floats with a wide exponent; this project implements them.")
	d.table(t)
}

func (d *document) method() {
	d.heading("Method")
	d.paragraph("A point is the median of its repetitions, each on a fresh input in a fresh process, and its error bar is their range. " +
		"An exponent is the least-squares slope of log2 cost after the stated factor is divided out, with a bootstrap interval. " +
		"The prediction of the largest point comes from a fit without it. A claim is *refuted* if its whole interval is above the claim by more than the tolerance, " +
		"and *inconclusive* if the interval straddles that limit. Both speak of the range measured, which cannot disprove an asymptotic bound.")
	for i, t := range []claims.Tolerance{claims.Rules.Exponential, claims.Rules.Power} {
		fmt.Fprintf(d, "- %s: tolerance %v on counts and %v on time. %s\n", []string{"Exponents in n", "Powers of 1/ε, M and log M"}[i], t.Ops, t.Seconds, t.Reason)
	}
	for _, id := range slices.Sorted(maps.Keys(claims.Rules.From)) {
		fmt.Fprintf(d, "- `%s` is fitted from %v on. %s\n", id, claims.Rules.From[id].Value, claims.Rules.From[id].Reason)
	}
	d.WriteString("\n")
}
