package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/build"
	"github.com/subsetconv/subsetconv/internal/display"
	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/run"
)

// planFlags describe one experiment, or override those of a plan file.
type planFlags struct {
	plan.Experiment
	seed, reps      int
	timeout, memory string
	out             string
	dryRun          bool
}

func (p *planFlags) define(cmd *cobra.Command) {
	f := cmd.Flags()
	f.StringSliceVar((*[]string)(&p.Algorithms), "algo", nil, "the variants, or all")
	f.StringSliceVar((*[]string)(&p.Generators), "generator", nil, "the generators, or all (default uniform)")
	f.StringArrayVar((*[]string)(&p.Inputs), "input", nil, "a table of your own in place of a generator, or two files as F,G; may be repeated")
	f.StringArrayVar((*[]string)(&p.External), "external", nil, "another program as a variant: 'NAME=OP:COMMAND {f} {g} {out} {eps}'; may be repeated")
	f.Var(&p.N, "n", "the sizes, such as 8..14 or 8,10")
	f.Var(&p.Eps, "eps", "the errors allowed (default 0.1 for variants that need one)")
	f.Var(&p.M, "m", "the ranges of uniform")
	f.Var(&p.LogM, "log-m", "log2 of the spreads of huge-m")
	f.Var(&p.Alpha, "alpha", "the shapes of heavy-tailed")
	f.Var(&p.Load, "load", "the loads of balanced-scales")
	f.Var(&p.Threads, "threads", "the numbers of threads (default 1)")
	f.IntVar(&p.reps, "reps", plan.DefaultReps, "repetitions of each cell")
	f.IntVar(&p.seed, "seed", plan.DefaultSeed, "the seed of the first repetition")
	f.StringVar(&p.timeout, "timeout", plan.DefaultTimeout, "the time limit of a row")
	f.StringVar(&p.memory, "memory", plan.DefaultMemory, "the memory limit of a row")
	f.StringVar(&p.out, "out", "", "the result folder")
	f.BoolVar(&p.dryRun, "dry-run", false, "list the cells and run nothing")
	complete(cmd, "algo", variantNames())
	complete(cmd, "generator", generatorNames())
}

func override[T ~[]E, E string | float64](field *T, flag T) {
	if len(flag) > 0 {
		*field = flag
	}
}

func (p *planFlags) grid(cmd *cobra.Command, args []string) (*plan.Grid, error) {
	if p.out == "" && !p.dryRun {
		return nil, errors.New("name the result folder with --out")
	}
	whole := plan.Plan{Experiments: []plan.Experiment{{}}}
	if len(args) > 0 {
		var err error
		if whole, err = plan.Load(args[0], cmd.InOrStdin()); err != nil {
			return nil, err
		}
	}
	changed := cmd.Flags().Changed
	for i := range whole.Experiments {
		e := &whole.Experiments[i]
		if len(p.Inputs)+len(p.Generators) > 0 {
			e.Inputs, e.Generators = append(plan.Names(nil), p.Inputs...), p.Generators
		}
		override(&e.Algorithms, p.Algorithms)
		for field, flag := range map[*plan.Numbers]plan.Numbers{
			&e.N: p.N, &e.Eps: p.Eps, &e.M: p.M, &e.LogM: p.LogM, &e.Alpha: p.Alpha, &e.Load: p.Load, &e.Threads: p.Threads,
		} {
			override(field, flag)
		}
		if changed("reps") {
			e.Reps = &p.reps
		}
	}
	whole.External = append(whole.External, p.External...)
	if changed("seed") {
		whole.Seed = &p.seed
	}
	if changed("timeout") {
		whole.Timeout = p.timeout
	}
	if changed("memory") {
		whole.Memory = p.memory
	}
	g, err := whole.Expand()
	if err != nil && len(args) > 0 {
		return nil, fmt.Errorf("%s: %w", args[0], err)
	}
	return g, err
}

func listCells(cmd *cobra.Command, trials []plan.Trial) {
	cells := 0
	for _, t := range trials {
		if t.Rep != 1 {
			continue
		}
		if cells++; t.Experiment != "" {
			fmt.Fprint(cmd.OutOrStdout(), t.Experiment, ": ")
		}
		note(cmd.OutOrStdout(), "%s", display.Printable(t.String()))
	}
	note(cmd.ErrOrStderr(), "%d cells, %d rows", cells, len(trials))
}

// ownRunner measures with workers of this very program.
func ownRunner(g *plan.Grid) (*run.Runner, error) {
	executable, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return run.NewRunner(g, executable, build.Version())
}
