package track_test

import (
	"math/rand/v2"
	"testing"

	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/track"
	"github.com/subsetconv/subsetconv/internal/experiments/worker"
)

// release has 12 cells with noise in their times. change alters the rows of the first.
func release(seed uint64, reps int, noise float64, change func(*rows.Row)) (r track.Release) {
	random := rand.New(rand.NewPCG(seed, 0))
	for n := range 12 {
		for rep := range reps {
			row := rows.Unmeasured(plan.Trial{Cell: plan.Cell{N: n}, Rep: rep, Seed: rep}, rows.Origin{}, worker.OK, "")
			row.Seconds, row.Ops, row.PeakBytes, row.Max, row.Mean = 1+noise*random.Float64(), 1e9, 1e8, 0.05, 0.01
			if n == 0 {
				change(&row)
			}
			r.Rows = append(r.Rows, row)
		}
	}
	return r
}

func same(*rows.Row) {}

func TestSignals(t *testing.T) {
	for _, c := range []struct {
		reps       int
		change     func(*rows.Row)
		verdict    track.Verdict
		regression string
	}{
		{15, same, track.Unchanged, ""},
		{15, func(r *rows.Row) { r.Seconds *= 1.05 }, track.Unchanged, ""},
		{15, func(r *rows.Row) { r.Seconds *= 1.2 }, track.Slower, "more time"},
		{3, func(r *rows.Row) { r.Seconds *= 1.2 }, track.Inconclusive, ""},
		{15, func(r *rows.Row) { r.Seconds /= 1.2 }, track.Faster, ""},
		{1, func(r *rows.Row) { r.Ops++ }, track.Slower, "more operations"},
		{15, func(r *rows.Row) { r.Max += 1e-9 }, track.Unchanged, "larger error"},
		{15, func(r *rows.Row) { r.PeakBytes *= 2 }, track.Unchanged, "more memory"},
		{1, func(r *rows.Row) { r.Status = worker.Wrong }, track.Inconclusive, "broken guarantee"},
		{1, func(r *rows.Row) { r.Status = worker.Timeout }, track.Inconclusive, "now ends in timeout"},
	} {
		history := track.Compare([]track.Release{release(1, c.reps, 0.02, same), release(2, c.reps, 0.02, c.change)}, track.DefaultThreshold)
		if e := history[12]; e.Verdict != c.verdict || e.Regression != c.regression || len(track.Regressions(history[13:])) > 0 {
			t.Errorf("want %s and %q, got %+v", c.verdict, c.regression, e)
		}
	}
}

// With no threshold, only the correction keeps twelve noisy cells from raising alarms.
func TestCorrectionForManyCells(t *testing.T) {
	alarms := 0
	for seed := range uint64(100) {
		alarms += min(1, len(track.Regressions(track.Compare([]track.Release{release(2*seed, 15, 1, same), release(2*seed+1, 15, 1, same)}, 0))))
	}
	if alarms > 5 {
		t.Errorf("%d false alarms in 100 comparisons", alarms)
	}
}
