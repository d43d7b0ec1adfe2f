package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/generators"
	"github.com/subsetconv/subsetconv/internal/display"
)

func listCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "list",
		Short:   "List the algorithms and generators",
		Example: "  bench list",
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			variants := display.New("Algorithm", "eps", "Wide values", "Method")
			for _, v := range algos.Variants() {
				eps, wide := "exact", ""
				if v.NeedsEps {
					eps = "needed"
				} else if v.TakesEps {
					eps = "optional"
				}
				if v.Wide {
					wide = "yes"
				}
				variants.Add(v.Name, eps, wide, v.Summary)
			}
			inputs := display.New("Generator", "Parameters", "Values")
			for _, g := range generators.All() {
				var params []string
				for i, v := range []float64{g.Defaults.M, g.Defaults.LogM, g.Defaults.Alpha, g.Defaults.Load, g.Defaults.Eps} {
					if v != 0 {
						params = append(params, fmt.Sprintf("%s=%v", []string{"m", "log_m", "alpha", "load", "eps"}[i], v))
					}
				}
				inputs.Add(g.Name, strings.Join(params, " "), g.Summary)
			}
			if err := variants.Terminal(cmd.OutOrStdout()); err != nil {
				return err
			}
			note(cmd.OutOrStdout(), "")
			return inputs.Terminal(cmd.OutOrStdout())
		},
	}
}
