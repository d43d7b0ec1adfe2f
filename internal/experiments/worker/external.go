package worker

import (
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/internal/tables"
)

// external runs another program on .npy files. The worker stands between it
// and the parent so that it is ended even if the parent is killed.
func external(ctx context.Context, req Request, in tables.Pair) (Response, tables.Values) {
	var none tables.Values
	if req.Wide {
		return failure(Unsupported, ".npy cannot hold values beyond the range of float64"), none
	}
	// The library's own checks say whether the input has an answer to compare with.
	if _, err := in.Convolve(ctx, req.Op, &algos.Options{Eps: req.Eps, MemoryLimit: 1}); errors.Is(err, algos.ErrInput) {
		return failure(Unsupported, "%v", err), none
	}
	dir, err := os.MkdirTemp("", "subsetconv-")
	if err != nil {
		return failure(Error, "%v", err), none
	}
	defer os.RemoveAll(dir)
	f, g, out := filepath.Join(dir, "f.npy"), filepath.Join(dir, "g.npy"), filepath.Join(dir, "out.npy")
	if err := errors.Join(tables.Save(f, nil, in.F), tables.Save(g, nil, in.G)); err != nil {
		return failure(Error, "%v", err), none
	}
	fill := strings.NewReplacer("{f}", f, "{g}", g, "{out}", out, "{eps}", strconv.FormatFloat(req.Eps, 'g', -1, 64))
	var args []string
	for _, word := range req.Command {
		args = append(args, fill.Replace(word))
	}

	resp := execute(ctx, args, req)
	if resp.Status != OK {
		resp.Message = strings.ReplaceAll(resp.Message, dir+string(filepath.Separator), "")
		return resp, none
	}
	h, err := tables.ReadNPY(out)
	if err != nil {
		return failure(Error, "its answer: %s", strings.ReplaceAll(err.Error(), out, "{out}")), none
	}
	if h.Len() != in.F.Len() {
		return failure(Error, "its answer has %d values, and the input has %d", h.Len(), in.F.Len()), none
	}
	return resp, h
}

func execute(ctx context.Context, args []string, req Request) Response {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var stdout, stderr tail
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, 100*time.Millisecond
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS="+strconv.Itoa(req.Threads))
	isolate(cmd, true)
	cmd.Cancel = func() error { return killGroup(cmd.Process) }

	start := time.Now()
	if err := cmd.Start(); err != nil {
		return failure(Error, "%v", err)
	}
	stop := watch(req.Memory, func() int64 { return peakOfGroup(cmd.Process.Pid) }, cancel)
	err := cmd.Wait()
	resp := Response{Status: OK, Seconds: time.Since(start).Seconds(), Timing: "process", Calls: 1, PeakBytes: max(stop(), peakAtExit(cmd.ProcessState))}
	_ = killGroup(cmd.Process) // whatever it left running, which is usually nothing

	switch {
	case resp.PeakBytes > req.Memory:
		return overLimit(resp.PeakBytes, req.Memory)
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return failure(Error, "%v%s", err, stderr.excerpt())
	}
	if seconds, err := strconv.ParseFloat(stdout.lastLine(), 64); err == nil && seconds >= 0 && !math.IsInf(seconds, 0) {
		resp.Seconds, resp.Timing = seconds, "reported"
	}
	return resp
}

// tail keeps the end of a program's output.
type tail struct{ kept []byte }

func (t *tail) Write(p []byte) (int, error) {
	const limit = 1 << 14
	if t.kept = append(t.kept, p...); len(t.kept) > 2*limit {
		t.kept = append(t.kept[:0], t.kept[len(t.kept)-limit:]...)
	}
	return len(p), nil
}

func (t *tail) lastLine() string {
	s := strings.TrimSpace(string(t.kept))
	return strings.TrimSpace(s[strings.LastIndexAny(s, "\r\n")+1:])
}

// excerpt returns the line that best explains a failure, after a colon.
func (t *tail) excerpt() string {
	line := t.lastLine()
	for l := range strings.Lines(string(t.kept)) {
		if strings.HasPrefix(l, "panic: ") || strings.HasPrefix(l, "fatal error: ") {
			line = strings.TrimSpace(l)
			break
		}
	}
	if line == "" {
		return ""
	}
	return ": " + strings.ToValidUTF8(line[:min(len(line), 200)], "?")
}
