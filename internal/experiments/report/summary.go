package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/subsetconv/subsetconv/internal/display"
	"github.com/subsetconv/subsetconv/internal/experiments/claims"
)

// headlines are the rows of the opening table. An entry is "label:claim+claim",
// and shows the least favourable verdict of its claims.
var headlines = []struct {
	title   string
	entries []string
}{
	{"Within 1+ε (min-sum) and 1-ε (max-sum)", []string{":weak-guarantee+simple-guarantee+strong-guarantee+maxsum-guarantee"}},
	{"Strong min-sum, 2^(3n/2)/√ε", []string{"n:strong-n+strong-balanced-n+strong-ordinary-n", "ε:strong-eps", "no M:strong-m"}},
	{"Weak min-sum, 2^n log M/ε", []string{"n:weak-n", "ε:weak-eps", "log M:weak-m"}},
	{"Simple min-sum, 2^(3n/2)/ε", []string{"n:simple-n", "ε:simple-eps", "no M:simple-m"}},
	{"Strong max-sum, 2^(3n/2)/√ε", []string{"n:maxsum-strong-n", "ε:maxsum-strong-eps", "no M:maxsum-strong-m"}},
	{"Exact min-max, 2^(3n/2)", []string{"exact:minmax-exact", "n:minmax-n"}},
	{"Min-max and approximate min-sum are equivalent", []string{"both ways:minsum-from-minmax+minmax-from-minsum", "n:minmax-from-minsum-n"}},
	{"The applications", []string{"ratio:coloring-ratio+pcst-ratio+colorful-ratio+pathway-ratio", "n:coloring-n+pcst-n+colorful-n+pathway-n"}},
	{"Strong beats weak from log M ≈ √(ε·2^n)", []string{":weak-strong-crossover"}},
	{"The min-max scan and the max-sum reduction, as printed", []string{"printed:printed-scan+printed-ties+printed-shift", "repaired:repaired-scan+repaired-ties+repaired-shift"}},
}

var worstFirst = []claims.Verdict{claims.Refuted, claims.Inconclusive, claims.WithinBound, claims.Measured, claims.Reproduced}

func (r *Report) verdicts() *display.Table {
	t := display.New("Claim", "By operation counts and values", "By time")
	for _, h := range headlines {
		if counts := r.verdictCell(h.entries, ""); counts != "" {
			t.Add(h.title, counts, r.verdictCell(h.entries, "-time"))
		}
	}
	return t
}

func (r *Report) verdictCell(entries []string, suffix string) string {
	var parts []string
	for _, entry := range entries {
		label, ids, _ := strings.Cut(entry, ":")
		var found []claims.Result
		for id := range strings.SplitSeq(ids, "+") {
			if result, ok := claims.Find(r.Results, id+suffix); ok {
				found = append(found, result)
			}
		}
		if len(found) == 0 {
			continue
		}
		worst := slices.MinFunc(found, func(a, b claims.Result) int {
			return slices.Index(worstFirst, a.Verdict) - slices.Index(worstFirst, b.Verdict)
		})
		part := string(worst.Verdict)
		if worst.Verdict == claims.Measured {
			part += fmt.Sprintf(" at %.2g× that", worst.Measured)
		}
		parts = append(parts, strings.TrimPrefix(label+": "+part, ": "))
	}
	return strings.Join(parts, "; ")
}

func (d *document) summary() {
	d.paragraph("# Does \"Approximate Min-Sum Subset Convolution\" reproduce?")
	d.paragraph("Verdicts on the paper by Mihail Stoian, written by `bench report` from `runs.csv` and `checks.csv`. " +
		"*Reproduced* means that the claimed exponent is reached, and *within bound* that it is not exceeded.")
	d.table(d.verdicts())
	d.advice()
	d.tally()
	d.figures("summary")
}

// advice says which algorithm to use, as far as the races show it.
func (d *document) advice() {
	var races []claims.Result
	for _, name := range []string{"weak", "strong", "simple"} {
		if r, _ := claims.Find(d.Results, "minsum-"+name+"-vs-tiled"); r.Race != nil && !math.IsNaN(r.Measured) {
			races = append(races, r)
		}
	}
	if len(races) == 0 {
		return
	}
	first := slices.MinFunc(races, func(a, b claims.Result) int { return int(math.Copysign(1, a.Measured-b.Measured)) })
	if first.Verdict == claims.Measured {
		d.paragraph("**Which to use:** `%s` is faster than the exact tiles from n = %s on. Below that, use `minsum`.", first.Race.Algorithms[0], number(first.Measured))
		return
	}
	var losses []string
	for _, r := range races {
		losses = append(losses, fmt.Sprintf("`%s` takes %s× as long at n = %v", r.Race.Algorithms[0], number(r.Race.Last().Y), r.Race.Last().X))
	}
	d.paragraph("**Which to use: `minsum`, with or without ε.** It tries all 3^n splits on vector tiles, and the paper's approximations lose to that at every n measured: %s. "+
		"The first to catch up would be `%s`, projected at n = %s. %s", strings.Join(losses, ", "), first.Race.Algorithms[0], estimate(first), first.Note)
}

// tally names every claim that did not hold or was not settled, so that none hides in a summary.
func (d *document) tally() {
	ids := map[claims.Verdict][]string{}
	controls, failed := 0, 0
	for _, r := range d.Results {
		name := "`" + r.Claim + "`"
		if r.Growth != nil {
			name += fmt.Sprintf(" (exponent %.2f to %.2f, against %v)", r.Low, r.High, r.Predicted)
		}
		switch {
		case r.Expected != "":
			if controls++; r.Verdict != r.Expected {
				failed++
			}
		case r.Section != "printed":
			ids[r.Verdict] = append(ids[r.Verdict], name)
		}
	}
	list := func(v claims.Verdict) string {
		if len(ids[v]) == 0 {
			return "none"
		}
		return strings.Join(ids[v], ", ")
	}
	d.paragraph("**Refuted**, apart from the counterexamples to the text as printed: %s. **Inconclusive:** %s. **Controls:** %d of %d came out as they must.",
		list(claims.Refuted), list(claims.Inconclusive), controls-failed, controls)
}
