package track

import (
	"cmp"
	"math"
	"slices"

	"golang.org/x/perf/benchmath"

	"github.com/subsetconv/subsetconv/internal/experiments/fit"
	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/worker"
)

// Verdict is how a cell's cost compares with its baseline's.
type Verdict string

// The verdicts. A cell without a baseline has none.
const (
	Faster       Verdict = "faster"
	Slower       Verdict = "slower"
	Unchanged    Verdict = "unchanged"    // the intervals rule out a change beyond the threshold
	Inconclusive Verdict = "inconclusive" // they do not, and the test finds none
)

const (
	// DefaultThreshold is the least relative change of time or memory that counts.
	DefaultThreshold = 0.1

	// alpha is the chance of any false alarm among all the tests of a history.
	alpha = 0.05

	// memoryFloor is the change in peak memory that the Go runtime causes by itself.
	memoryFloor = 4 << 20
)

// Entry is a row of history.csv: one cell in one release, against the last release before it that ran the cell.
type Entry struct {
	Format   int    `csv:"format"`
	Revision string `csv:"revision,required"`
	plan.Cell
	Status     worker.Status `csv:"status"`
	Baseline   string        `csv:"baseline"`
	Verdict    Verdict       `csv:"verdict"`
	Regression string        `csv:"regression"` // the causes that this release is blamed for
	Seconds    float64       `csv:"seconds"`
	Low        float64       `csv:"seconds_min"`
	High       float64       `csv:"seconds_max"`
	TimeChange float64       `csv:"time_change"`
	P          float64       `csv:"p"` // of the time, after Holm's correction
	Ops        float64       `csv:"ops"`
	OpsChange  float64       `csv:"ops_change"`
	PeakBytes  float64       `csv:"peak_bytes"`
	PeakChange float64       `csv:"peak_change"`
	MaxError   float64       `csv:"max_error"`
	Note       string        `csv:"note"`
}

func also(list *string, item string) {
	if *list != "" {
		*list += "; "
	}
	*list += item
}

// test is one comparison of two samples, waiting for the correction.
type test struct {
	entry        int
	memory       bool
	p, change    float64
	surelyWithin bool
}

// Compare returns the history of the releases, oldest first.
func Compare(releases []Release, threshold float64) (history []Entry) {
	type past struct {
		name string
		rows []rows.Row
	}
	baselines, broken := map[plan.Cell]past{}, map[plan.Cell]string{}
	var tests []test
	for _, release := range releases {
		if release.Problem != "" {
			e := describe(release.Name, []rows.Row{rows.Unmeasured(plan.Trial{}, rows.Origin{}, worker.Error, release.Problem)})
			history = append(history, e)
		}
		for _, cell := range rows.Group(release.Rows, func(r rows.Row) plan.Cell { return r.Cell }) {
			e := describe(release.Name, cell)
			base, hasBase := baselines[e.Cell]
			if hasBase {
				e.Baseline, e.Verdict = base.name, Inconclusive
			}
			switch {
			case e.Status == worker.OK:
				if hasBase {
					tests = append(tests, e.against(base.rows, cell, len(history), threshold)...)
				}
				baselines[e.Cell], broken[e.Cell] = past{release.Name, cell}, ""
			case broken[e.Cell] == string(e.Status):
				also(&e.Note, "as in the release before")
			case e.Status == worker.Wrong:
				e.Regression, broken[e.Cell] = "broken guarantee", string(e.Status)
			case hasBase && e.Status != worker.Skipped:
				e.Regression, broken[e.Cell] = "now ends in "+string(e.Status), string(e.Status)
			}
			history = append(history, e)
		}
	}
	decide(history, tests, threshold)
	return history
}

func describe(name string, cell []rows.Row) Entry {
	timed, nan := rows.Timed(cell), math.NaN()
	seconds := fit.Summarize(0, fit.Values(timed, fit.Seconds))
	e := Entry{
		Format: rows.Format, Revision: name, Cell: cell[0].Cell, Status: worker.OK, Seconds: seconds.Y, Low: seconds.Lo, High: seconds.Hi,
		Ops: fit.Median(timed, fit.Ops), PeakBytes: fit.Median(timed, peak), MaxError: fit.Summarize(0, fit.Values(cell, worstError)).Hi,
		TimeChange: nan, P: nan, OpsChange: nan, PeakChange: nan,
	}
	for _, status := range worker.Statuses[1:] {
		if i := slices.IndexFunc(cell, func(r rows.Row) bool { return r.Status == status }); i >= 0 {
			e.Status, e.Note = status, cell[i].Message
			break
		}
	}
	return e
}

func peak(r rows.Row) float64       { return r.PeakBytes }
func worstError(r rows.Row) float64 { return r.Max }

// against records the exact signals, and returns the tests of the noisy ones.
func (e *Entry) against(before, after []rows.Row, index int, threshold float64) (tests []test) {
	if change, differs := exactChange(before, after, fit.Ops); differs {
		e.OpsChange = change
		also(&e.Note, "the operation count changed")
	} else if !math.IsNaN(e.Ops) {
		e.OpsChange = 0
	}
	change, worstDiffers := exactChange(before, after, worstError)
	if _, meanDiffers := exactChange(before, after, func(r rows.Row) float64 { return r.Mean }); change > 0 {
		also(&e.Regression, "larger error")
	} else if worstDiffers || meanDiffers {
		also(&e.Note, "the error changed")
	}

	for i, column := range []fit.Column{fit.Seconds, peak} {
		old, now := sample(before, column), sample(after, column)
		if len(old.Values) == 0 || len(now.Values) == 0 {
			continue
		}
		a, b := benchmath.AssumeNothing.Summary(old, 1-alpha), benchmath.AssumeNothing.Summary(now, 1-alpha)
		t := test{entry: index, memory: i == 1, p: benchmath.AssumeNothing.Compare(old, now).P, change: math.Round(b.Center/a.Center*1e4-1e4) / 1e4}
		t.surelyWithin = a.Lo > 0 && b.Hi <= a.Lo*(1+threshold) && a.Hi <= b.Lo*(1+threshold)
		if !t.memory {
			e.TimeChange = t.change
		} else if e.PeakChange = t.change; math.Abs(b.Center-a.Center) < memoryFloor {
			t.change = 0
		}
		tests = append(tests, t)
	}
	return tests
}

func sample(cell []rows.Row, column fit.Column) *benchmath.Sample {
	return benchmath.NewSample(slices.DeleteFunc(fit.Values(cell, column), func(v float64) bool { return !(v > 0) }), &benchmath.DefaultThresholds)
}

// exactChange compares a deterministic column over the rows that had the same input.
func exactChange(before, after []rows.Row, column fit.Column) (change float64, differs bool) {
	var old, now float64
	for _, b := range after {
		i := slices.IndexFunc(before, func(a rows.Row) bool { return a.Seed == b.Seed })
		if i < 0 || math.IsNaN(column(before[i])+column(b)) {
			continue
		}
		// A spreadsheet keeps 15 digits, so a file that passed through one is still the same.
		if x, y := column(before[i]), column(b); math.Abs(x-y) > 1e-14*x {
			differs = true
		}
		old, now = old+column(before[i]), now+column(b)
	}
	if !differs {
		return 0, false
	}
	return now/old - 1, true
}

// decide applies Holm's correction to all tests at once, and gives the verdicts.
func decide(history []Entry, tests []test, threshold float64) {
	slices.SortStableFunc(tests, func(a, b test) int { return cmp.Compare(a.p, b.p) })
	adjusted := 0.0
	for rank, t := range tests {
		adjusted = min(1, max(adjusted, t.p*float64(len(tests)-rank)))
		up, down := adjusted < alpha && t.change > threshold, adjusted < alpha && 1+t.change < 1/(1+threshold)
		e := &history[t.entry]
		if t.memory {
			if up {
				also(&e.Regression, "more memory")
			} else if down {
				also(&e.Note, "less memory")
			}
			continue
		}
		// Where the clock cannot tell, the count does.
		switch e.P = adjusted; {
		case down:
			e.Verdict = Faster
		case e.OpsChange > 0:
			e.Verdict = Slower
			also(&e.Regression, "more operations")
		case up:
			e.Verdict = Slower
			also(&e.Regression, "more time")
		case e.OpsChange < 0:
			e.Verdict = Faster
		case t.surelyWithin:
			e.Verdict = Unchanged
		}
	}
}

// Regressions returns the entries that are blamed for something.
func Regressions(history []Entry) []Entry {
	return slices.DeleteFunc(slices.Clone(history), func(e Entry) bool { return e.Regression == "" })
}
