// Package figures decides what to draw from rows and verdicts.
package figures

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/subsetconv/subsetconv/internal/experiments/chart"
	"github.com/subsetconv/subsetconv/internal/experiments/claims"
	"github.com/subsetconv/subsetconv/internal/experiments/fit"
	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
)

// Figure is a chart with the section of the report that shows it.
type Figure struct {
	chart.Figure
	Section string
}

// All returns the figures that the rows allow: the paper's if there are
// verdicts on its exponents, and otherwise each series against n.
func All(all []rows.Row, results []claims.Result) []Figure {
	timed := rows.Timed(all)
	figures := []Figure{{sweeps(timed, "seconds", fit.Seconds), "series"}, {sweeps(timed, "operations", fit.Ops), "series"}}
	if claims.Reproduction(results) {
		figures = slices.Concat(
			[]Figure{
				{headline(results), "summary"},
				{errorShares(timed, "worst", func(r rows.Row) float64 { return r.Max }), "guarantee"},
				{errorShares(timed, "typical", func(r rows.Row) float64 { return r.Mean }), "guarantee"},
				{boundaryMap(results), "map"},
				{races(results), "races"},
				{speedAgainstError(timed), "speed"},
			},
			growth(results))
	}
	for i := range figures {
		figures[i].Panels = slices.DeleteFunc(figures[i].Panels, chart.Panel.Empty)
	}
	return slices.DeleteFunc(figures, func(f Figure) bool { return len(f.Panels) == 0 })
}

// Save writes each figure into a folder as SVG and PNG.
func Save(dir string, figures []Figure) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for _, f := range figures {
		if err := cmp.Or(f.Save(filepath.Join(dir, f.Name+".svg")), f.Save(filepath.Join(dir, f.Name+".png"))); err != nil {
			return err
		}
	}
	return nil
}

func measured(algorithm string, points []fit.Point) chart.Series {
	return chart.Series{Label: algorithm, Style: algorithm, Points: points}
}

func byAlgorithm(all []rows.Row) [][]rows.Row {
	return rows.Group(all, func(r rows.Row) string { return r.Algorithm })
}

func experiment(all []rows.Row, name string) []rows.Row {
	return rows.Where(all, func(r rows.Row) bool { return r.Experiment == name })
}

var logSeconds = chart.Axis{Label: "seconds", Log: true}

// growth returns a figure for each section, with a panel for each fitted exponent.
func growth(results []claims.Result) (figures []Figure) {
	for _, r := range results {
		g := r.Growth
		if g == nil {
			continue
		}
		if len(figures) == 0 || figures[len(figures)-1].Section != r.Section {
			figures = append(figures, Figure{chart.Figure{Name: "growth-" + r.Section, Title: claims.Section(r.Section).Title}, r.Section})
		}
		f := &figures[len(figures)-1]
		f.Panels = append(f.Panels, chart.Panel{
			Title: fmt.Sprintf("%s on %s\nclaimed %.3g, fitted %.2f: %s", g.Algorithm, g.Input, r.Predicted, r.Measured, r.Verdict),
			X:     chart.Axis{Label: g.Axis.Name, Log: !g.Axis.Exponential},
			Y:     chart.Axis{Label: g.Measure, Log: true},
			Series: []chart.Series{
				{Label: "claimed slope, with its hidden factor", Line: chart.Dashed, Points: g.Claimed},
				measured(g.Algorithm, g.Points),
			},
		})
	}
	return figures
}

// headline is the measured times of min-sum.
func headline(results []claims.Result) chart.Figure {
	panel := chart.Panel{X: chart.Axis{Label: "n"}, Y: chart.Axis{Label: "seconds, one thread", Log: true}}
	drawn := map[string]bool{}
	for _, id := range []string{"minsum-simple-vs-naive", "minsum-strong-vs-naive", "minsum-weak-vs-tiled"} {
		if r, _ := claims.Find(results, id); r.Race != nil {
			panel.Title = r.Race.Input
			for side, name := range r.Race.Algorithms {
				if !drawn[name] {
					panel.Series, drawn[name] = append(panel.Series, measured(name, r.Race.Points[side])), true
				}
			}
		}
	}
	return chart.Figure{Name: "headline", Title: "Min-sum: the paper's approximations against trying every split exactly", Panels: []chart.Panel{panel}}
}

// races returns a panel for each challenger, with its time over each opponent's.
func races(results []claims.Result) chart.Figure {
	f := chart.Figure{Name: "crossovers", Title: "Crossovers: where the ratio of two times reaches 1 (dashed: projected)"}
	last := ""
	for _, r := range results {
		race := r.Race
		if race == nil {
			continue
		}
		challenger, opponent := race.Algorithms[0], race.Algorithms[1]
		separator := ", "
		if title := challenger + " on " + race.Input; title != last {
			f.Panels = append(f.Panels, chart.Panel{Title: title, X: chart.Axis{Label: race.Axis.Name, Log: true}, Y: chart.Axis{Label: "its time over the opponent's", Log: true}})
			last, separator = title, "\ncrosses "
		}
		where := "outside this range"
		if !math.IsNaN(r.Measured) {
			where = fmt.Sprintf("at %.0f (%.0f to %.0f)", r.Measured, r.Low, r.High)
		}
		p := &f.Panels[len(f.Panels)-1]
		p.Title += separator + opponent[strings.Index(opponent, "-")+1:] + " " + where
		p.Series = append(p.Series,
			chart.Series{Line: chart.Solid, Points: []fit.Point{fit.At(race.Ratios[0].X, 1), fit.At(race.Last().X, 1), fit.At(r.High, 1)}},
			chart.Series{Label: "against " + opponent, Style: opponent, Points: race.Ratios},
			chart.Series{Style: opponent, Line: chart.Dashed, Points: race.Projected})
	}
	return f
}

// boundaryMap marks the winner at each n and log M, with a panel for each basis and ε.
func boundaryMap(results []claims.Result) chart.Figure {
	f := chart.Figure{Name: "weak-strong-map", Title: claims.Section("map").Title}
	for _, r := range results {
		panels := map[float64]int{}
		for _, cell := range r.Map {
			if _, started := panels[cell.Eps]; !started {
				panels[cell.Eps] = len(f.Panels)
				f.Panels = append(f.Panels, chart.Panel{
					Title: fmt.Sprintf("by %s, ε = %v", r.Basis, cell.Eps), X: chart.Axis{Label: "n"}, Y: chart.Axis{Label: "log M", Log: true},
					Series: []chart.Series{
						{Label: "the paper's boundary, √(ε·2^n)", Line: chart.Dashed},
						{Label: "measured crossover", Line: chart.Solid},
						{Label: "minsum-weak wins", Style: "minsum-weak", Line: chart.Markers},
						{Label: "minsum-strong wins", Style: "minsum-strong", Line: chart.Markers},
					},
				})
			}
			series := f.Panels[panels[cell.Eps]].Series
			add := func(i int, y float64) { series[i].Points = append(series[i].Points, fit.At(cell.N, y)) }
			add(0, claims.Boundary(cell.N, cell.Eps))
			add(1, cell.Crossing)
			for _, p := range cell.Ratios {
				if p.Y < 1 {
					add(2, p.X)
				} else {
					add(3, p.X)
				}
			}
		}
	}
	return f
}

// errorShares draws error over ε, so that the guarantee is a level line and an exact answer can be shown.
func errorShares(timed []rows.Row, name string, relative fit.Column) chart.Figure {
	f := chart.Figure{Name: "error-" + name, Title: fmt.Sprintf("The %s error over all sets, as a share of ε", name)}
	eps := func(r rows.Row) float64 { return r.Eps }
	for _, group := range rows.Group(experiment(timed, "error"), func(r rows.Row) string { return r.Input() }) {
		span := fit.Summarize(0, fit.Values(group, eps))
		p := chart.Panel{
			Title: fmt.Sprintf("%s, n=%d", group[0].Input(), group[0].N), X: chart.Axis{Label: "ε", Log: true}, Y: chart.Axis{Label: name + " error / ε"},
			Series: []chart.Series{{Label: "the guarantee", Line: chart.Dashed, Points: []fit.Point{fit.At(span.Lo, 1), fit.At(span.Hi, 1)}}},
		}
		for _, series := range byAlgorithm(group) {
			var points []fit.Point
			for _, cell := range rows.Group(series, eps) {
				points = append(points, fit.Summarize(cell[0].Eps, fit.Values(cell, func(r rows.Row) float64 { return relative(r) / r.Eps })))
			}
			p.Series = append(p.Series, measured(series[0].Algorithm, points))
		}
		f.Panels = append(f.Panels, p)
	}
	return f
}

// speedAgainstError draws time over the ε allowed, with the exact variants as level lines.
func speedAgainstError(timed []rows.Row) chart.Figure {
	f := chart.Figure{Name: "speed-against-error", Title: claims.Section("speed").Title}
	for _, group := range rows.Group(experiment(timed, "speed-error"), fit.N) {
		for _, x := range []struct {
			label string
			of    fit.Column
		}{{"ε allowed", func(r rows.Row) float64 { return r.Eps }}, {"worst error observed", func(r rows.Row) float64 { return r.Max }}} {
			p := chart.Panel{Title: fmt.Sprintf("%s, n=%d", group[0].Input(), group[0].N), X: chart.Axis{Label: x.label, Log: true}, Y: logSeconds}
			span := fit.Summarize(0, fit.Values(rows.Where(group, func(r rows.Row) bool { return x.of(r) > 0 }), x.of))
			for _, series := range byAlgorithm(group) {
				s := measured(series[0].Algorithm, nil)
				for _, cell := range rows.Group(series, func(r rows.Row) float64 { return r.Eps }) {
					s.Points = append(s.Points, fit.Summarize(fit.Median(cell, x.of), fit.Values(cell, fit.Seconds)))
				}
				if y := s.Points[0].Y; series[0].Eps == 0 {
					s.Label, s.Line, s.Points = s.Label+" (exact)", chart.Solid, []fit.Point{fit.At(span.Lo, y), fit.At(span.Hi, y)}
				}
				p.Series = append(p.Series, s)
			}
			f.Panels = append(f.Panels, p)
		}
	}
	return f
}

// maxPanels keeps a figure of a large grid drawable.
const maxPanels = 24

// sweeps draws a column against n, with a panel for each input, ε and machine. Exact variants appear at every ε.
func sweeps(timed []rows.Row, name string, y fit.Column) chart.Figure {
	type setting struct {
		plan.Series
		cpu string
	}
	f := chart.Figure{Name: name, Title: "Median " + name + " against n, with the range of the repetitions"}
	several := len(rows.CPUs(timed)) > 1
	for _, group := range rows.Group(timed, func(r rows.Row) setting {
		r.Algorithm, r.Op, r.Eps = "", "", 0
		return setting{r.Series, r.CPU}
	}) {
		first := group[0]
		approximate := rows.Group(rows.Where(group, func(r rows.Row) bool { return r.Eps > 0 }), func(r rows.Row) float64 { return r.Eps })
		if len(approximate) == 0 {
			approximate = [][]rows.Row{nil}
		}
		for _, atEps := range approximate {
			p := chart.Panel{Title: strings.TrimSpace(first.Experiment + " " + first.Input()), X: chart.Axis{Label: "n"}, Y: chart.Axis{Label: name, Log: true}}
			if atEps != nil {
				p.Title += fmt.Sprint(", ε=", atEps[0].Eps)
			}
			if p.Title += fmt.Sprint(", threads=", first.Threads); several {
				p.Title += "\n" + first.CPU
			}
			exact := rows.Where(group, func(r rows.Row) bool {
				return r.Eps == 0 && !slices.ContainsFunc(atEps, func(other rows.Row) bool { return other.Algorithm == r.Algorithm })
			})
			for _, series := range byAlgorithm(slices.Concat(exact, atEps)) {
				p.Series = append(p.Series, measured(series[0].Algorithm, fit.Curve(series, fit.N, y)))
			}
			f.Panels = append(f.Panels, p)
		}
	}
	if len(f.Panels) > maxPanels {
		f.Title += fmt.Sprintf(" (%d of %d settings; bench plot draws any)", maxPanels, len(f.Panels))
		f.Panels = f.Panels[:maxPanels]
	}
	return f
}
