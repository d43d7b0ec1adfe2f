package main

import (
	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/track"
)

func exportCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "export DIR",
		Short:   "Print results in Go's benchmark format, for benchstat",
		Example: "  bench export mine > mine.txt\n  bench export results/history-runs.csv | benchstat -col commit -",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			all, err := rows.Load(args[0], cmd.InOrStdin())
			if err != nil {
				return err
			}
			return track.Export(cmd.OutOrStdout(), all)
		},
	}
}
