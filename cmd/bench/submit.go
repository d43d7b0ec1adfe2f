package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/experiments/slurm"
)

func submitCommand() *cobra.Command {
	var flags planFlags
	var tasks int
	var wait, exclusive bool
	var extra []string
	passedOn := []string{"partition", "time", "mem"}
	cmd := &cobra.Command{
		Use:   "submit [PLAN.toml] --out DIR",
		Short: "Send a plan to Slurm as a job array",
		Long: "Send a plan to Slurm as a job array, with its cells packed into at most MaxArraySize tasks.\n" +
			"The nodes must see DIR under the same path. bench collect merges the parts.",
		Example: "  bench submit plan.toml --out big --partition batch --time 2:00:00 --sbatch=--constraint=epyc --wait",
		Args:    arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			g, err := flags.grid(cmd, args)
			if err != nil {
				return err
			}
			if tasks < 0 {
				return errors.New("--tasks must be positive")
			}
			if flags.dryRun {
				listCells(cmd, g.Trials)
				return nil
			}
			var sbatch []string
			if exclusive {
				sbatch = append(sbatch, "--exclusive")
			}
			for _, name := range passedOn {
				if flag := cmd.Flag(name); flag.Changed {
					sbatch = append(sbatch, "--"+name+"="+flag.Value.String())
				}
			}
			runner, err := ownRunner(g)
			if err != nil {
				return err
			}
			if _, err := slurm.Prepare(cmd.Context(), runner, flags.out, tasks, append(sbatch, extra...)); err != nil {
				return err
			}
			return collect(cmd, flags.out, nil, true, wait)
		},
	}
	flags.define(cmd)
	f := cmd.Flags()
	for _, name := range passedOn {
		f.String(name, "", "sbatch's --"+name+", for each task")
	}
	f.StringArrayVar(&extra, "sbatch", nil, "one more argument for sbatch; may be repeated")
	f.IntVar(&tasks, "tasks", 0, "the most tasks (default: one a cell, up to MaxArraySize)")
	f.BoolVar(&exclusive, "exclusive", true, "give each task a node to itself, as timing needs")
	f.BoolVar(&wait, "wait", false, "wait for the job, and collect its parts")
	return cmd
}
