package figures_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/subsetconv/subsetconv/internal/experiments/chart"
	"github.com/subsetconv/subsetconv/internal/experiments/figures"
	"github.com/subsetconv/subsetconv/internal/text"
)

const sheet = `algorithm,n,eps,status,seconds,cpu
a,1,0.5,ok,1,x
a,1,0.5,ok,5,x
a,1,0.5,ok,2,x
a,2,0.1,ok,0,x
a,3,0.1,timeout,,x
b,1,,ok,0.5,y
`

func draw(content string, req figures.Request) (string, error) {
	return text.Read("-", strings.NewReader(content), func(f *text.File) (string, error) {
		figure, warnings, err := figures.Custom(f, req)
		if err != nil {
			return "", err
		}
		var series []string
		for _, s := range figure.Panels[0].Series {
			series = append(series, fmt.Sprint(s.Label, s.Points))
		}
		if err := figure.Write(io.Discard, "svg"); err != nil {
			panic(err)
		}
		return fmt.Sprint(series, warnings), nil
	})
}

func TestRequests(t *testing.T) {
	for want, req := range map[string]figures.Request{
		"[[{1 2 1 5}]] []": {X: "N", Y: "seconds", Where: []string{"eps=0.50", "n<2"}, LogX: true, LogY: true},
		"[a, x[{1 2 1 5}] b, y[{1 0.5 0.5 0.5}]] [1 rows whose status is not ok are left out 1 rows have no value that these axes can show]": {
			X: "n", Y: "seconds", Group: []string{"algorithm"}, LogY: true,
		},
		"[[{0 1 1 3}]] [a series pools rows that differ in eps; group or filter by them]": {X: "algorithm", Y: "n", Where: []string{"cpu!=y", "status=ok,timeout"}},
	} {
		if got, err := draw(sheet, req); got != want {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	}
}

// gonum panics on ranges that it cannot draw, so any numbers must be safe.
func FuzzPlot(f *testing.F) {
	f.Add(sheet, true, true)
	f.Add("algorithm,n,seconds\na,1e-320,1e308\na,-1e149,1e-149\nb,1e15,1\nb,1000000000000001,inf\n", false, true)
	f.Fuzz(func(t *testing.T, content string, logX, logY bool) {
		if got, err := draw(content, figures.Request{X: "n", Y: "seconds", LogX: logX, LogY: logY}); err == nil && !strings.Contains(got, "{") {
			t.Errorf("a figure without points: %s", got)
		}
	})
}

func TestFormats(t *testing.T) {
	figure := chart.Figure{Title: "ε 😀 \x00", Panels: []chart.Panel{{}}}
	for format, magic := range map[string]string{"svg": "<?xml", "png": "\x89PNG", "pdf": "%PDF"} {
		var out strings.Builder
		if err := figure.Write(&out, format); err != nil || !strings.HasPrefix(out.String(), magic) {
			t.Errorf("%s: %v", format, err)
		}
	}
}
