package main

import (
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/generators"
	"github.com/subsetconv/subsetconv/internal/catalog"
	"github.com/subsetconv/subsetconv/internal/tables"
)

// contender takes one turn, and returns the seconds of a call.
type contender func() (float64, error)

// race returns the median seconds of each contender.
func race(rounds int, contenders ...contender) ([]float64, error) {
	samples := make([][]float64, len(contenders))
	for round := range rounds {
		for i := range contenders {
			i = (i + round) % len(contenders)
			runtime.GC()
			seconds, err := contenders[i]()
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], seconds)
		}
	}
	var medians []float64
	for _, s := range samples {
		medians = append(medians, median(s))
	}
	return medians, nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// turn is how long a contender repeats a short call.
const turn = 15 * time.Millisecond

func library(ctx context.Context, op algos.Op, in tables.Pair, opt algos.Options) contender {
	return func() (float64, error) {
		var calls []float64
		for begin := time.Now(); time.Since(begin) < turn; {
			start := time.Now()
			if _, err := in.Convolve(ctx, op, &opt); err != nil {
				return 0, err
			}
			calls = append(calls, time.Since(start).Seconds())
		}
		return median(calls), nil
	}
}

func input(generator string, p generators.Params) (tables.Pair, error) {
	g, err := catalog.Generator(generator)
	if err != nil {
		return tables.Pair{}, err
	}
	in, err := g.Generate(p)
	return tables.Generated(in), err
}
