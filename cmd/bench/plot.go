package main

import (
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/subsetconv/subsetconv/internal/experiments/chart"
	"github.com/subsetconv/subsetconv/internal/experiments/figures"
	"github.com/subsetconv/subsetconv/internal/experiments/report"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/text"
)

func plotCommand() *cobra.Command {
	var req figures.Request
	var out string
	cmd := &cobra.Command{
		Use:   "plot DIR",
		Short: "Draw the figures of a result folder, or any column against any other",
		Long: "Without flags, draw the figures of a result folder's report. With any, draw one figure from\n" +
			"its runs.csv: a point is the median at its x, and its bar the range.",
		Example: "  bench plot results\n" +
			"  bench plot results --x n --y peak_bytes --log-y --where experiment=race --where op=minsum -o memory.pdf",
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().NFlag() == 0 {
				return plotAll(cmd, args[0])
			}
			file, err := rows.Locate(args[0])
			if err != nil {
				return err
			}
			figure, err := text.Read(file, cmd.InOrStdin(), func(f *text.File) (chart.Figure, error) {
				figure, warnings, err := figures.Custom(f, req)
				for _, warning := range warnings {
					note(cmd.ErrOrStderr(), "warning: %s", warning)
				}
				return figure, err
			})
			if err != nil {
				return err
			}
			if out == "" {
				out = filepath.Join(filepath.Dir(file), "plot.svg")
			}
			if err := figure.Save(out); err != nil {
				return err
			}
			note(cmd.ErrOrStderr(), "wrote %s", out)
			return nil
		},
	}
	f := cmd.Flags()
	f.StringVar(&req.X, "x", "n", "the column across")
	f.StringVar(&req.Y, "y", "seconds", "the column up")
	f.StringSliceVar(&req.Group, "group", []string{"algorithm"}, "the columns that tell series apart")
	f.StringArrayVar(&req.Where, "where", nil, "keep the rows with COLUMN=A,B, or != < <= > >=; may be repeated")
	f.BoolVar(&req.LogX, "log-x", false, "make the x axis logarithmic")
	f.BoolVar(&req.LogY, "log-y", false, "make the y axis logarithmic")
	f.StringVar(&req.Title, "title", "", "the title")
	f.StringVarP(&out, "out", "o", "", "the file, ending in .svg, .png or .pdf (default plot.svg beside runs.csv)")
	return cmd
}

func plotAll(cmd *cobra.Command, dir string) error {
	r, err := report.Load(dir)
	if err != nil {
		return err
	}
	if len(r.Figures) == 0 {
		return errors.New("there is nothing to draw: the rows are " + rows.Tally(r.Rows))
	}
	if err := figures.Save(r.Plots(), r.Figures); err != nil {
		return err
	}
	note(cmd.ErrOrStderr(), "wrote %d figures into %s", len(r.Figures), r.Plots())
	return nil
}
