// Package rows is the schema of the stored results: runs.csv and checks.csv.
package rows

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/verify"
	"github.com/subsetconv/subsetconv/internal/experiments/worker"
	"github.com/subsetconv/subsetconv/internal/records"
	"github.com/subsetconv/subsetconv/internal/suggest"
	"github.com/subsetconv/subsetconv/internal/text"
)

// Format is the version of the schema. Every later version must read this one whole.
const Format = 1

// The files of a result folder.
const (
	RunsFile   = "runs.csv"
	ChecksFile = "checks.csv"
	PlanFile   = "runs.plan.toml"
)

// Row is one repetition of one cell. A number that was not measured is NaN.
type Row struct {
	Format int `csv:"format"`
	plan.Trial
	Status worker.Status `csv:"status,required"`

	Seconds    float64 `csv:"seconds,required"`
	Timing     string  `csv:"timing"`
	Calls      float64 `csv:"calls"`
	Ops        float64 `csv:"ops"`
	CloseOps   float64 `csv:"close_ops"`
	DistantOps float64 `csv:"distant_ops"`
	Layers     float64 `csv:"layers"`
	PeakBytes  float64 `csv:"peak_bytes"`
	verify.Errors
	Chosen  string `csv:"chosen"`
	Kernel  string `csv:"kernel"`
	Message string `csv:"message"`
	Origin
}

// Origin says where a row was measured, by what and for which plan.
type Origin struct {
	Host      string `csv:"host"`
	CPU       string `csv:"cpu"`
	Cores     int    `csv:"cores"`
	OS        string `csv:"os"`
	GoVersion string `csv:"go_version"`
	Commit    string `csv:"commit"`
	Build     string `csv:"build"`
	Plan      string `csv:"plan,filled"`
}

// Unmeasured returns the row of a trial that gave no answer.
func Unmeasured(t plan.Trial, origin Origin, status worker.Status, message string) Row {
	nan := math.NaN()
	return Row{Format, t, status, nan, "", nan, nan, nan, nan, nan, nan, verify.Unchecked(), "", "", message, origin}
}

// Check is the outcome of a counterexample or control that needs no timing.
type Check struct {
	Format   int    `csv:"format"`
	Name     string `csv:"check,required"`
	Case     string `csv:"case"`
	Trials   int    `csv:"trials,required"`
	Failures int    `csv:"failures,required"`
	Got      string `csv:"got"`
	Exact    string `csv:"exact"`
}

func checkFormat(format int) error {
	if format > Format {
		return fmt.Errorf("the row is in format %d, and this version reads up to %d; upgrade bench", format, Format)
	}
	return nil
}

// Read returns the rows of a runs.csv and its header.
func Read(f *text.File) ([]Row, []string, error) {
	return records.Read(f, func(r Row) error {
		if err := checkFormat(r.Format); err != nil {
			return err
		}
		_, err := suggest.Find("status", string(r.Status), worker.Statuses, func(s worker.Status) string { return string(s) })
		return err
	})
}

// Locate returns the runs.csv that a path means: the file itself, the one in
// that folder, or the one in its results folder.
func Locate(path string) (string, error) {
	if info, err := os.Stat(path); path == "-" || err == nil && !info.IsDir() {
		return path, nil
	} else if err != nil {
		return "", err
	}
	for _, file := range []string{RunsFile, RunsFile + ".gz", filepath.Join("results", RunsFile)} {
		if _, err := os.Stat(filepath.Join(path, file)); err == nil {
			return filepath.Join(path, file), nil
		}
	}
	return "", fmt.Errorf("%s has no %s; make one with bench run --out", path, RunsFile)
}

// Load returns the rows that a path means. Having none is an error.
func Load(path string, stdin io.Reader) ([]Row, error) {
	file, err := Locate(path)
	if err != nil {
		return nil, err
	}
	return text.Read(file, stdin, func(f *text.File) ([]Row, error) {
		all, _, err := Read(f)
		if err == nil && len(all) == 0 {
			err = f.FileErrorf("no rows")
		}
		return all, err
	})
}

// LoadChecks returns the checks of a result folder, if it has any.
func LoadChecks(dir string) ([]Check, error) {
	checks, err := text.Read(filepath.Join(dir, ChecksFile), nil, func(f *text.File) ([]Check, error) {
		checks, _, err := records.Read(f, func(c Check) error { return checkFormat(c.Format) })
		return checks, err
	})
	if os.IsNotExist(err) {
		return nil, nil
	}
	return checks, err
}

// Where returns the rows that keep accepts.
func Where(all []Row, keep func(Row) bool) (kept []Row) {
	for _, r := range all {
		if keep(r) {
			kept = append(kept, r)
		}
	}
	return kept
}

// Timed returns the rows that enter statistics.
func Timed(all []Row) []Row { return Where(all, func(r Row) bool { return r.Status == worker.OK }) }

// Group splits rows by a key, in the order in which the keys first appear.
func Group[K comparable](all []Row, key func(Row) K) (groups [][]Row) {
	index := map[K]int{}
	for _, r := range all {
		i, seen := index[key(r)]
		if !seen {
			i, index[key(r)], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], r)
	}
	return groups
}

// Distinct returns the values of a text column, sorted and each once.
func Distinct(all []Row, column func(Row) string) (values []string) {
	for _, group := range Group(all, column) {
		if v := column(group[0]); v != "" {
			values = append(values, v)
		}
	}
	slices.Sort(values)
	return values
}

// CPUs returns the processor models among the rows.
func CPUs(all []Row) []string { return Distinct(all, func(r Row) string { return r.CPU }) }

// Count returns how many rows have a status.
func Count(all []Row, status worker.Status) int {
	return len(Where(all, func(r Row) bool { return r.Status == status }))
}

// Tally describes the statuses, as in "12 ok, 1 timeout".
func Tally(all []Row) string {
	var parts []string
	for _, status := range worker.Statuses {
		if n := Count(all, status); n > 0 {
			parts = append(parts, fmt.Sprint(n, " ", status))
		}
	}
	return strings.Join(parts, ", ")
}
