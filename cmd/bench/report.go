package main

import (
	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/experiments/report"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
)

func reportCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "report DIR",
		Short:   "Write the report of a result folder, from its CSV files alone",
		Long:    "Write the report of a result folder as Markdown and as one HTML page, with its figures,\nclaims.csv, and tables in Markdown and LaTeX.",
		Example: "  bench report results",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			r, err := report.Load(args[0])
			if err != nil {
				return err
			}
			if err := r.Save(); err != nil {
				return err
			}
			return show(cmd, r)
		},
	}
}

// show prints the overview of a written report.
func show(cmd *cobra.Command, r *report.Report) error {
	if err := r.Overview().Terminal(cmd.OutOrStdout()); err != nil {
		return err
	}
	if cpus := rows.CPUs(r.Rows); len(cpus) > 1 {
		note(cmd.ErrOrStderr(), "warning: the rows come from several CPU models, %q; no fit of time pools them", cpus)
	}
	note(cmd.ErrOrStderr(), "%d rows: %s\nwrote %s, %s and %s", len(r.Rows), rows.Tally(r.Rows), r.Document(), r.Page(), r.Plots())
	for _, result := range r.Results {
		if result.Failed() {
			return failf("the check %s came out %s", result.Claim, result.Verdict)
		}
	}
	return nil
}
