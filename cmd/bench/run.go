package main

import (
	"fmt"
	"os/exec"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/report"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/worker"
)

func runCommand() *cobra.Command {
	var flags planFlags
	var shard string
	cmd := &cobra.Command{
		Use:   "run [PLAN.toml] --out DIR",
		Short: "Time algorithms on inputs and check their answers",
		Long: "Time algorithms on inputs, check their answers, and write DIR/runs.csv. Flags override a plan.\n" +
			"After an interruption the same command goes on where it stopped.",
		Example: "  bench run --algo minsum-weak,minsum-tiled --generator uniform --n 8..12 --eps 0.1 --out mine\n" +
			"  bench run --algo minsum --external 'mine=minsum:./solver {f} {g} {out}' --n 10..16 --out mine",
		Args: arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			g, err := flags.grid(cmd, args)
			if err != nil {
				return err
			}
			var index, count int
			if _, err := fmt.Sscanf(shard+"\n", "%d/%d\n", &index, &count); err != nil || index < 1 || index > count {
				return fmt.Errorf("the shard %q is not of the form i/N, with i from 1 to N", shard)
			}
			trials := plan.Shards(g.Trials, count)[index]
			if flags.dryRun {
				listCells(cmd, trials)
				return nil
			}
			for name, command := range g.Commands {
				if _, err := exec.LookPath(command[0]); err != nil {
					return fmt.Errorf("the external solver %s: %w", name, err)
				}
			}
			runner, err := ownRunner(g)
			if err != nil {
				return err
			}
			m := newMeter(cmd.ErrOrStderr())
			all, err := runner.Run(cmd.Context(), trials, flags.out, m.row)
			if m.close(); err != nil {
				return err
			}
			if err := report.Cells(all).Terminal(cmd.OutOrStdout()); err != nil {
				return err
			}
			return conclude(cmd, flags.out, all)
		},
	}
	flags.define(cmd)
	cmd.Flags().StringVar(&shard, "shard", "1/1", "run only the i-th of N shares of the cells, counted from 1; bench collect merges them")
	return cmd
}

// conclude says where the rows are and how they ended. A wrong answer is a failed check.
func conclude(cmd *cobra.Command, dir string, all []rows.Row) error {
	if failures := report.Failures(all); len(failures.Rows) > 0 {
		if err := failures.Terminal(cmd.ErrOrStderr()); err != nil {
			return err
		}
	}
	note(cmd.ErrOrStderr(), "%s has %d rows: %s", filepath.Join(dir, rows.RunsFile), len(all), rows.Tally(all))
	return wrongAnswers(all)
}

func wrongAnswers(all []rows.Row) error {
	if wrong := rows.Where(all, func(r rows.Row) bool { return r.Status == worker.Wrong }); len(wrong) > 0 {
		return failf("%d rows break their guarantee, the first in %s", len(wrong), wrong[0].Cell)
	}
	return nil
}
