package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/reproduce"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/worker"
	"github.com/subsetconv/subsetconv/internal/suggest"
)

func reproduceCommand() *cobra.Command {
	var profile, out string
	var dryRun bool
	cmd := &cobra.Command{
		Use:   "reproduce",
		Short: "Test the paper's claims on this machine",
		Long: "Test the paper's claims on this machine, and write DIR/results, DIR/plots and DIR/paper_repro.md.\n" +
			"They are replaced only when the run is complete; after an interruption the same command goes on.",
		Example: "  bench reproduce --profile quick --out /tmp/quick",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !slices.Contains(reproduce.Profiles, profile) {
				return suggest.Unknown("profile", profile, reproduce.Profiles)
			}
			p, err := plan.Embedded(profile)
			if err != nil {
				return err
			}
			g, err := p.Expand()
			if err != nil {
				return err
			}
			if dryRun {
				listCells(cmd, g.Trials)
				return nil
			}
			runner, err := ownRunner(g)
			if err != nil {
				return err
			}
			m := newMeter(cmd.ErrOrStderr())
			r, err := reproduce.Run(cmd.Context(), runner, out, m.row)
			if m.close(); err != nil {
				return err
			}
			if err := show(cmd, r); err != nil {
				return err
			}
			if crashed := rows.Count(r.Rows, worker.Error); crashed > 0 {
				return failf("%d rows ended in an error; the report's last section names them", crashed)
			}
			return wrongAnswers(r.Rows)
		},
	}
	cmd.Flags().StringVar(&profile, "profile", "default", "quick (about a minute), default (ten minutes) or full (up to two hours)")
	cmd.Flags().StringVar(&out, "out", ".", "the folder to write into")
	cmd.Flags().BoolVar(&dryRun, "dry-run", false, "list the cells and run nothing")
	complete(cmd, "profile", reproduce.Profiles)
	return cmd
}
