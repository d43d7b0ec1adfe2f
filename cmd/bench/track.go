package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/track"
)

func trackCommand() *cobra.Command {
	var history historyFlags
	var planFile string
	var reps int
	cmd := &cobra.Command{
		Use:   "track [REV...]",
		Short: "Build revisions and look for regressions between them",
		Long: "Build each revision outside the work tree, run one plan on all of them interleaved, and compare\n" +
			"each with the one before. The default is the v* tags in version order, and HEAD. A regression exits 1.",
		Example: "  bench track\n  bench track v0.1.0 HEAD --out /tmp/history",
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, stderr := cmd.Context(), cmd.ErrOrStderr()
			g, err := trackGrid(cmd, planFile, reps)
			if err = cmp.Or(err, history.check()); err != nil {
				return err
			}
			repo, err := track.OpenRepo(ctx, ".")
			if err != nil {
				return err
			}
			revisions, err := repo.Revisions(ctx, args)
			if errors.Is(err, track.ErrNoTags) {
				note(cmd.OutOrStdout(), "%v", err)
				return nil
			} else if err != nil {
				return err
			}
			if repo.Dirty(ctx) {
				note(stderr, "warning: the work tree has uncommitted code, which no revision includes")
			}
			results, plots := cmp.Or(history.out, filepath.Join(string(repo), "results")), cmp.Or(history.out, filepath.Join(string(repo), "plots"))
			if err := os.MkdirAll(results, 0o755); err != nil {
				return err
			}
			scratch, err := os.MkdirTemp("", "subsetconv-track-")
			if err != nil {
				return err
			}
			defer os.RemoveAll(scratch)
			releases, err := repo.BuildAll(ctx, revisions, scratch, func(name string) { note(stderr, "building %s", name) })
			if err != nil {
				return err
			}
			m := newMeter(stderr)
			err = track.Measure(ctx, g, revisions, releases, m.row)
			if m.close(); err != nil {
				return err
			}
			if err := history.report(cmd, releases, results, plots); err != nil {
				return err
			}
			if last := releases[len(releases)-1]; len(rows.Timed(last.Rows)) == 0 {
				return failf("%s ran no cell", last.Name)
			}
			return nil
		},
	}
	history.define(cmd, "the folder for history.csv and its plot (default results/ and plots/)")
	cmd.Flags().StringVar(&planFile, "plan", "", "a plan in place of the built-in one")
	cmd.Flags().IntVar(&reps, "reps", 0, "repetitions of each cell (default: the plan's)")
	return cmd
}

func trackGrid(cmd *cobra.Command, file string, reps int) (*plan.Grid, error) {
	p, err := plan.Embedded("track")
	if file != "" {
		p, err = plan.Load(file, cmd.InOrStdin())
	}
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(p.Experiments) && cmd.Flags().Changed("reps"); i++ {
		p.Experiments[i].Reps = &reps
	}
	return p.Expand()
}

// historyFlags are what track and compare share.
type historyFlags struct {
	threshold float64
	out       string
}

func (h *historyFlags) define(cmd *cobra.Command, outHelp string) {
	cmd.Flags().Float64Var(&h.threshold, "threshold", track.DefaultThreshold, "the least relative change of time or memory that counts")
	cmd.Flags().StringVar(&h.out, "out", "", outHelp)
}

func (h *historyFlags) check() error {
	if !(h.threshold >= 0) {
		return fmt.Errorf("the threshold is %v, and must not be negative", h.threshold)
	}
	return nil
}

// report prints the comparison, and writes it if there is a folder for it.
func (h *historyFlags) report(cmd *cobra.Command, releases []track.Release, results, plots string) error {
	history := track.Compare(releases, h.threshold)
	if err := track.Table(history).Terminal(cmd.OutOrStdout()); err != nil {
		return err
	}
	if results != "" {
		if err := track.Save(results, plots, releases, history); err != nil {
			return err
		}
		note(cmd.ErrOrStderr(), "wrote %s and %s", filepath.Join(results, "history.csv"), filepath.Join(plots, "history.svg"))
	}
	if found := track.Regressions(history); len(found) > 0 {
		return failf("%d cells regressed, the first in %s: %s: %s", len(found), found[0].Revision, found[0].Cell, found[0].Regression)
	}
	return nil
}
