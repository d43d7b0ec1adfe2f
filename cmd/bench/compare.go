package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/track"
)

func compareCommand() *cobra.Command {
	var history historyFlags
	cmd := &cobra.Command{
		Use:   "compare OLD NEW",
		Short: "Look for regressions between two result folders",
		Long: "Compare the cells that two result folders share. A regression exits 1. A change of time can be\n" +
			"found only with about eight repetitions or more; bench track is fairer, since it interleaves them.",
		Example: "  bench compare before after",
		Args:    arguments(2, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := history.check(); err != nil {
				return err
			}
			var releases []track.Release
			sides := map[plan.Cell]int{}
			for i, path := range args {
				all, err := rows.Load(path, cmd.InOrStdin())
				if err != nil {
					return err
				}
				for _, r := range all {
					sides[r.Cell] |= 1 << i
				}
				releases = append(releases, track.Release{Name: path, Rows: all})
			}
			var count [4]int
			for _, side := range sides {
				count[side]++
			}
			if count[3] == 0 {
				return fmt.Errorf("%s and %s have no cell in common", args[0], args[1])
			} else if count[3] < len(sides) {
				note(cmd.ErrOrStderr(), "warning: %d cells are only in %s, and %d only in %s", count[1], args[0], count[2], args[1])
			}
			if warning := track.MachineWarning(releases[0], releases[1]); warning != "" {
				note(cmd.ErrOrStderr(), "warning: %s", warning)
			}
			return history.report(cmd, releases, history.out, history.out)
		},
	}
	history.define(cmd, "also write history.csv and its plot into this folder")
	return cmd
}
