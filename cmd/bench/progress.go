package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/subsetconv/subsetconv/internal/display"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/experiments/worker"
)

// meter shows progress: as a bar on a terminal, and otherwise as plain lines.
type meter struct {
	w           io.Writer
	bar         *progressbar.ProgressBar
	start, last time.Time
}

func newMeter(w io.Writer) *meter { return &meter{w: w, start: time.Now(), last: time.Now()} }

// draw reports whether it could draw a bar.
func (m *meter) draw(done, total int, left time.Duration) bool {
	if file, ok := m.w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return false
	}
	if m.bar == nil {
		m.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(m.w), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionThrottle(100*time.Millisecond))
	}
	m.bar.Describe(fmt.Sprintf("about %8v left", left.Round(time.Second)))
	_ = m.bar.Set(done) // progress that cannot be shown is no reason to stop
	return true
}

// row follows a run.
func (m *meter) row(done, total int, row rows.Row, left time.Duration) {
	if m.draw(done, total, left) {
		return
	}
	outcome := display.Number(row.Seconds) + " s"
	if row.Status != worker.OK {
		outcome = fmt.Sprintf("%s (%s)", row.Status, row.Message)
	}
	note(m.w, "[%d/%d, about %v left] %s", done, total, left.Round(time.Second), display.Printable(row.String()+": "+outcome))
}

// fraction follows one call, and says nothing of a short one.
func (m *meter) fraction(done float64) {
	elapsed := time.Since(m.start)
	if elapsed < time.Second {
		return
	}
	left := time.Duration(float64(elapsed) * (1 - done) / done)
	if !m.draw(int(1000*done), 1000, left) && time.Since(m.last) > 5*time.Second {
		note(m.w, "%.0f%% done, about %v left", 100*done, left.Round(time.Second))
		m.last = time.Now()
	}
}

func (m *meter) close() {
	if m.bar != nil {
		_ = m.bar.Finish()
	}
}
