package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/internal/tables"
)

func convCommand() *cobra.Command {
	var call callFlags
	var out string
	var verbose bool
	cmd := &cobra.Command{
		Use:   "conv --algo NAME FILE [FILE]",
		Short: "Convolve two set functions",
		Long: "Convolve two set functions: one table with the columns f and g (and optionally set),\n" +
			"two one-column files, or two .npy files. A file named - is standard input.",
		Example: "  bench conv --algo minsum-strong --eps 0.1 my.csv\n  bench conv --algo minsum -o h.npy f.npy g.npy",
		Args:    arguments(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			v, err := call.check(cmd, "")
			if err != nil {
				return err
			}
			pair, err := tables.ReadPair(args, cmd.InOrStdin(), v.Op)
			if err != nil {
				return err
			}
			if pair.Rounded != nil && (call.Eps == 0 || !v.TakesEps) {
				return fmt.Errorf("%w, so %s cannot be exact", pair.Rounded, v.Name)
			}
			var stats algos.Stats
			m := newMeter(cmd.ErrOrStderr())
			call.Progress, call.Stats = m.fraction, &stats
			h, err := pair.Convolve(cmd.Context(), v.Op, &call.Options)
			if m.close(); err != nil {
				return err
			}
			if verbose {
				note(cmd.ErrOrStderr(), "variant=%s kernel=%s lanes=%s operations=%d", stats.Variant, stats.Kernel, stats.Lanes, stats.Ops)
			}
			return writeTable(cmd, out, []string{"h"}, h)
		},
	}
	call.define(cmd, "the variant; see bench list")
	cmd.Flags().StringVarP(&out, "out", "o", "", "write to this file, as .npy if its name ends so (default: CSV on stdout)")
	cmd.Flags().BoolVarP(&verbose, "verbose", "v", false, "say which variant and kernel ran")
	require(cmd, "algo")
	return cmd
}

func writeTable(cmd *cobra.Command, out string, names []string, columns ...tables.Values) error {
	if out == "" || out == "-" {
		return tables.WriteCSV(cmd.OutOrStdout(), names, columns...)
	}
	return tables.Save(out, names, columns...)
}
