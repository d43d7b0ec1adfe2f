package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/slurm"
)

func collectCommand() *cobra.Command {
	var resubmit, wait bool
	cmd := &cobra.Command{
		Use:     "collect DIR [PART...]",
		Short:   "Merge the parts of a sharded or submitted run",
		Long:    "Merge the folders under DIR/parts, and any others named, into DIR/runs.csv. Missing rows exit 1.",
		Example: "  bench collect big --resubmit --wait\n  bench collect merged shard1 shard2",
		Args:    arguments(1, math.MaxInt),
		RunE: func(cmd *cobra.Command, args []string) error {
			return collect(cmd, args[0], args[1:], resubmit, wait)
		},
	}
	cmd.Flags().BoolVar(&resubmit, "resubmit", false, "send the missing parts to Slurm again")
	cmd.Flags().BoolVar(&wait, "wait", false, "wait for the resubmitted parts, and collect them")
	return cmd
}

// collect merges a folder's parts and, with submit, sends those that are missing.
func collect(cmd *cobra.Command, dir string, parts []string, submit, wait bool) error {
	c, err := slurm.Collect(dir, parts)
	if err != nil {
		return err
	}
	if submit && len(c.Missing) > 0 {
		if c.Job == nil {
			return fmt.Errorf("%s was not made by bench submit; run its missing shards with bench run --shard", dir)
		}
		id, err := c.Job.Submit(cmd.Context(), c.Shards, wait, cmd.ErrOrStderr())
		if id != "" {
			note(cmd.OutOrStdout(), "job %s: parts %s of %d", id, slurm.Ranges(c.Shards, 0), c.Job.Shards)
		}
		if err != nil || !wait {
			return err
		}
		return collect(cmd, dir, nil, false, false)
	}

	if cpus := rows.CPUs(c.Rows); len(cpus) > 1 {
		note(cmd.ErrOrStderr(), "warning: the rows come from several CPU models, %q; no fit of time will pool them", cpus)
	}
	const shown = 20
	for _, t := range c.Missing[:min(len(c.Missing), shown)] {
		note(cmd.OutOrStdout(), "missing: %s rep=%d", t.Cell, t.Rep)
	}
	if err := conclude(cmd, dir, c.Rows); err != nil || len(c.Missing) == 0 {
		return err
	}
	if c.Job != nil {
		return failf("%d rows are missing, in the parts %s of %d; once those have left the queue, add --resubmit", len(c.Missing), slurm.Ranges(c.Shards, 0), c.Job.Shards)
	}
	return failf("%d rows are missing; run the other shards", len(c.Missing))
}
