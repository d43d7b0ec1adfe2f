package slurm

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/run"
)

// Collection is a folder after its parts were merged.
type Collection struct {
	Rows    []rows.Row
	Missing []plan.Trial
	Job     *Job  // nil unless the folder was submitted
	Shards  []int // of the job, that have missing rows
}

// Collect merges into dir the folders under dir/parts and the others given.
// It needs no Slurm, and can run while tasks still do.
func Collect(dir string, others []string) (*Collection, error) {
	for _, part := range others {
		if _, err := os.Stat(filepath.Join(part, rows.RunsFile)); err != nil {
			return nil, err
		}
	}
	parts := slices.Clone(others)
	entries, _ := os.ReadDir(filepath.Join(dir, "parts")) // there may be none yet
	for _, entry := range entries {
		if entry.IsDir() {
			parts = append(parts, filepath.Join(dir, "parts", entry.Name()))
		}
	}
	g, err := findGrid(slices.Concat([]string{dir}, parts))
	if err != nil {
		return nil, err
	}
	store, err := run.Open(dir, g, "")
	if err != nil {
		return nil, err
	}
	defer store.Close()
	for _, part := range parts {
		if err := store.Merge(part); err != nil {
			return nil, err
		}
	}

	c := &Collection{Rows: store.Rows(), Missing: slices.DeleteFunc(slices.Clone(g.Trials), store.Has)}
	if c.Job, err = LoadJob(dir); err != nil {
		return nil, err
	}
	if c.Job != nil {
		shards := plan.Shards(g.Trials, c.Job.Shards)
		maps.DeleteFunc(shards, func(_ int, trials []plan.Trial) bool { return len(slices.DeleteFunc(trials, store.Has)) == 0 })
		c.Shards = slices.Sorted(maps.Keys(shards))
	}
	return c, store.Tidy()
}

func findGrid(dirs []string) (*plan.Grid, error) {
	for _, dir := range dirs {
		p, err := plan.Load(filepath.Join(dir, rows.PlanFile), nil)
		if err == nil {
			return p.Expand()
		} else if !os.IsNotExist(err) {
			return nil, err
		}
	}
	return nil, fmt.Errorf("neither %s nor a part of it has a %s; parts come from bench submit or bench run --shard", dirs[0], rows.PlanFile)
}
