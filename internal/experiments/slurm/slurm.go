// Package slurm runs a plan as a job array, one shard a task, and merges the parts.
//
// Everything lives in the result folder, which the nodes must share:
//
//	runs.plan.toml   the plan
//	slurm/           the script, its settings, a copy of bench, and the tasks' logs
//	parts/I/         the rows of shard I
package slurm

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/subsetconv/subsetconv/internal/atomicfile"
	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/run"
)

// Job is what a submission leaves behind, so that its parts can be sent again.
type Job struct {
	Format int      `json:"format"`
	Plan   string   `json:"plan"`
	Build  string   `json:"build"`
	Shards int      `json:"shards"`
	Flags  []string `json:"flags"` // for sbatch

	dir string
}

func jobFile(dir string) string { return filepath.Join(dir, "slurm", "job.json") }

// LoadJob returns the job of a folder, or nil if it was never submitted.
func LoadJob(dir string) (*Job, error) {
	data, err := os.ReadFile(jobFile(dir))
	if os.IsNotExist(err) {
		return nil, nil
	}
	j := &Job{dir: dir}
	if err = cmp.Or(err, json.Unmarshal(data, j)); err == nil && (j.Format != 1 || j.Shards < 1) {
		err = errors.New("not a job in format 1")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", jobFile(dir), err)
	}
	return j, nil
}

var arrayLimit = regexp.MustCompile(`MaxArraySize\s*=\s*(\d+)`)

func maxArraySize(ctx context.Context) (int, error) {
	config, err := exec.CommandContext(ctx, "scontrol", "show", "config").CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("cannot ask Slurm for its MaxArraySize (%w %.300s); without Slurm, use bench run --shard", err, strings.TrimSpace(string(config)))
	}
	match := arrayLimit.FindSubmatch(config)
	if match == nil {
		return 0, errors.New("scontrol show config does not give MaxArraySize")
	}
	if size, _ := strconv.Atoi(string(match[1])); size > 0 {
		return size, nil
	}
	return 0, errors.New("this cluster has job arrays switched off; use bench run --shard")
}

// Prepare writes a job for the runner's grid into dir, in at most tasks tasks
// if that is positive. A folder that was submitted before keeps its shards.
func Prepare(ctx context.Context, runner *run.Runner, dir string, tasks int, flags []string) (*Job, error) {
	g := runner.Grid
	limit, err := maxArraySize(ctx)
	if err != nil {
		return nil, err
	}
	earlier, err := LoadJob(dir)
	if err != nil {
		return nil, err
	}
	threads := slices.MaxFunc(g.Trials, func(a, b plan.Trial) int { return a.Threads - b.Threads }).Threads
	j := &Job{1, g.ID, runner.Origin.Build, len(plan.Shards(g.Trials, min(limit, cmp.Or(tasks, limit)))),
		append([]string{"--job-name=subsetconv", "--cpus-per-task=" + strconv.Itoa(threads)}, flags...), dir}
	if earlier != nil {
		if j.Shards = earlier.Shards; earlier.Plan != j.Plan || earlier.Build != j.Build {
			return nil, fmt.Errorf("%w: %s was submitted with another plan or build; choose another folder", run.ErrForeign, dir)
		}
	}
	store, err := run.Open(dir, g, j.Build)
	if err != nil {
		return nil, err
	}
	defer store.Close()
	return j, j.write(runner.Executable)
}

func (j *Job) write(executable string) error {
	dir, errDir := filepath.Abs(j.dir)
	here, errHere := os.Getwd()
	settings, errJSON := json.MarshalIndent(j, "", "  ")
	program, errRead := os.ReadFile(executable)
	if err := cmp.Or(errDir, errHere, errJSON, errRead, os.MkdirAll(filepath.Join(j.dir, "slurm"), 0o755)); err != nil {
		return err
	}
	// The tasks run a copy, so that rebuilding bench while they wait changes nothing.
	bench := filepath.Join(dir, "slurm", "bench")
	script := fmt.Sprintf("#!/bin/sh\nshard=$((SLURM_ARRAY_TASK_ID + 1))\ncd %s || exit 2\nexec %s --shard \"$shard/%d\" --out %s/\"$shard\"\n",
		shellquote.Join(here), shellquote.Join(bench, "run", filepath.Join(dir, rows.PlanFile)), j.Shards, shellquote.Join(filepath.Join(dir, "parts")))
	return cmp.Or(atomicfile.WriteString(bench, string(program)), os.Chmod(bench, 0o755),
		atomicfile.WriteString(filepath.Join(dir, "slurm", "job.sh"), script), atomicfile.WriteString(jobFile(dir), string(settings)+"\n"))
}

// Submit sends shards, numbered from 1, and returns the job's id. With wait it
// returns when they have ended, well or not.
func (j *Job) Submit(ctx context.Context, shards []int, wait bool, stderr io.Writer) (string, error) {
	dir, err := filepath.Abs(filepath.Join(j.dir, "slurm"))
	if err != nil {
		return "", err
	} else if strings.Contains(filepath.ToSlash(dir), `\`) {
		return "", fmt.Errorf("the logs cannot go to %s, because Slurm drops backslashes; choose another folder", dir)
	}
	// Slurm expands patterns in the whole path of a log, even if it is given a relative one.
	log := filepath.Join(strings.ReplaceAll(dir, "%", "%%"), "task-%a.log")
	args := slices.Concat([]string{"--parsable", "--array=" + Ranges(shards, -1), "--output=" + log}, j.Flags)
	if wait {
		args = append(args, "--wait")
	}
	cmd := exec.CommandContext(ctx, "sbatch", append(args, "job.sh")...)
	cmd.Dir, cmd.Stderr = dir, stderr
	out, err := cmd.Output()
	id, _, _ := strings.Cut(strings.TrimSpace(string(out)), ";")
	if ctx.Err() != nil {
		return id, ctx.Err()
	} else if id == "" {
		return "", fmt.Errorf("sbatch did not take the job: %w", cmp.Or(err, errors.New("it printed no id")))
	}
	return id, nil
}

// Ranges writes rising numbers, each moved by shift, as in "1-3,7".
func Ranges(numbers []int, shift int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		part := strconv.Itoa(numbers[first] + shift)
		if i > first {
			part += "-" + strconv.Itoa(numbers[i]+shift)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
