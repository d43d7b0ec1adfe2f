package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestSlurm submits jobs, so it runs only against the private cluster of .ci/slurm, whose MaxArraySize is 5.
func TestSlurm(t *testing.T) {
	if os.Getenv("SUBSETCONV_TEST_SLURM") == "" {
		t.Skip("run it through .ci/slurm")
	}
	dir, out := t.TempDir(), "it's $HOME %j"
	call(t, dir, 0, "bench", runInto("whole")...)
	submit := append(append([]string{"submit"}, grid...), out, "--wait", "--time", "5", "--sbatch=--comment=passed on")
	mustSay(t, call(t, dir, 2, "bench", append(submit, "--partition", "nowhere")...), "invalid partition")
	mustSay(t, call(t, dir, 0, "bench", append(submit, "--partition", "second")...), "parts 1-5 of 5", "24 rows: 24 ok")
	mustSay(t, call(t, dir, 0, "scontrol", "show", "job"), "Partition=second", "TimeLimit=00:05:00", "Comment=passed on")

	for _, lost := range []string{"runs.csv", "parts/2", "parts/5"} {
		if err := os.RemoveAll(filepath.Join(dir, out, lost)); err != nil {
			t.Fatal(err)
		}
	}
	mustSay(t, call(t, dir, 1, "bench", "collect", out), "missing: minsum-weak uniform m=1000 n=6", "in the parts 2,5 of 5")
	mustSay(t, call(t, dir, 0, "bench", "collect", out, "--resubmit", "--wait"), "parts 2,5 of 5")
	if got, want := untimed(filepath.Join(dir, out)), untimed(filepath.Join(dir, "whole")); got != want || strings.Count(got, ",ok,") != 24 {
		t.Errorf("%s\nand unbroken:\n%s", got, want)
	}
}
