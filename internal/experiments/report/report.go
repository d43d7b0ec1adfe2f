// Package report writes the verdicts as Markdown, as one self-contained HTML
// page, and as tables. Every number in them comes from the CSV files.
package report

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/subsetconv/subsetconv/internal/atomicfile"
	"github.com/subsetconv/subsetconv/internal/display"
	"github.com/subsetconv/subsetconv/internal/experiments/claims"
	"github.com/subsetconv/subsetconv/internal/experiments/figures"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/records"
)

// Report is everything that follows from a result folder.
type Report struct {
	claims.Data
	Results []claims.Result
	Figures []figures.Figure

	// Root gets the Markdown and plots/. Folder, where runs.csv is, gets the
	// rest. They differ in the layout of bench reproduce.
	Root, Folder string
}

// Load judges the results that a path means.
func Load(path string) (*Report, error) {
	file, err := rows.Locate(path)
	if err != nil {
		return nil, err
	}
	if file == "-" {
		return nil, fmt.Errorf("a report is written beside its %s, so that cannot be standard input", rows.RunsFile)
	}
	r := &Report{Folder: filepath.Dir(file)}
	if r.Rows, err = rows.Load(file, nil); err != nil {
		return nil, err
	}
	if r.Checks, err = rows.LoadChecks(r.Folder); err != nil {
		return nil, err
	}
	r.Results = claims.Judge(r.Data)
	r.Figures = figures.All(r.Rows, r.Results)
	r.Root = r.Folder
	if absolute, _ := filepath.Abs(r.Folder); filepath.Base(absolute) == "results" && claims.Reproduction(r.Results) {
		r.Root = filepath.Join(r.Folder, "..")
	}
	return r, nil
}

// Plots returns the folder of the figures.
func (r *Report) Plots() string { return filepath.Join(r.Root, "plots") }

// Document returns the path of the Markdown.
func (r *Report) Document() string {
	if claims.Reproduction(r.Results) {
		return filepath.Join(r.Root, "paper_repro.md")
	}
	return filepath.Join(r.Root, "report.md")
}

// Page returns the path of the HTML.
func (r *Report) Page() string { return filepath.Join(r.Folder, "report.html") }

// Overview returns the table that the report opens with.
func (r *Report) Overview() *display.Table {
	if claims.Reproduction(r.Results) {
		return r.verdicts()
	}
	return r.slopes()
}

// Save writes all files but runs.csv and checks.csv.
func (r *Report) Save() error {
	tablesDir := filepath.Join(r.Folder, "tables")
	if err := cmp.Or(os.MkdirAll(tablesDir, 0o755), figures.Save(r.Plots(), r.Figures)); err != nil {
		return err
	}
	cells := Cells(r.Rows)
	for name, t := range map[string]*display.Table{"overview": r.Overview(), "claims": claimTable(r.Results), "cells": cells} {
		path := filepath.Join(tablesDir, name)
		if err := cmp.Or(atomicfile.WriteString(path+".md", t.Markdown()), atomicfile.WriteString(path+".tex", t.LaTeX())); err != nil {
			return err
		}
	}
	d := &document{Report: r}
	if claims.Reproduction(r.Results) {
		d.reproduction()
	} else {
		d.plainRun()
	}
	d.machine()
	markdown := d.String()
	d.heading("Every cell")
	d.table(cells)
	page, err := r.html(d.String())
	if err != nil {
		return err
	}
	return cmp.Or(records.Save(filepath.Join(r.Folder, "claims.csv"), r.Results),
		atomicfile.WriteString(r.Page(), page), atomicfile.WriteString(r.Document(), markdown))
}

// document is Markdown in the making. Text from the CSV files goes through display.Text.
type document struct {
	*Report
	strings.Builder
}

func (d *document) paragraph(format string, args ...any) { fmt.Fprintf(d, format+"\n\n", args...) }
func (d *document) heading(title string)                 { d.paragraph("## %s", title) }

func (d *document) table(t *display.Table) {
	if len(t.Rows) > 0 {
		d.WriteString(t.Markdown() + "\n")
	}
}

func (d *document) figures(section string) {
	for _, f := range d.Figures {
		if f.Section == section {
			d.paragraph("![%s](plots/%s.svg)", display.Text(f.Title), f.Name)
		}
	}
}

func (d *document) plainRun() {
	d.paragraph("# Results")
	d.paragraph("Each slope is that of log2 cost against n, with no factor divided out: 1.585 is 3^n. Intervals are 95%%, and need four values of n.")
	d.table(d.slopes())
	d.figures("series")
	if len(d.Results) > 0 {
		d.heading("Guarantees")
		d.table(valueTable(d.Results))
	}
}

func (d *document) machine() {
	d.heading("The run")
	d.paragraph("%d rows: %s. Only rows that are ok enter statistics.", len(d.Rows), rows.Tally(d.Rows))
	t := display.New("Host", "CPU", "Cores", "System", "Kernels", "Go", "Commit", "Plan", "Rows")
	for _, group := range rows.Group(d.Rows, func(r rows.Row) rows.Origin { return r.Origin }) {
		o, kernels := group[0].Origin, rows.Distinct(group, func(r rows.Row) string { return r.Kernel })
		t.Add(o.Host, o.CPU, fmt.Sprint(o.Cores), o.OS, strings.Join(kernels, ", "), o.GoVersion, o.Commit, o.Plan, fmt.Sprint(len(group)))
	}
	d.table(t)
	if len(rows.CPUs(d.Rows)) > 1 {
		d.paragraph("**The rows come from several CPU models.** No fit of time pools them.")
	}
	d.table(Failures(d.Rows))
}
