package run

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"github.com/subsetconv/subsetconv/internal/atomicfile"
	"github.com/subsetconv/subsetconv/internal/experiments/plan"
	"github.com/subsetconv/subsetconv/internal/experiments/rows"
	"github.com/subsetconv/subsetconv/internal/records"
	"github.com/subsetconv/subsetconv/internal/text"
)

// ErrForeign is a folder that holds rows of another plan or build.
var ErrForeign = errors.New("refusing to mix results")

// Store is the runs.csv of a folder, locked against other runs.
type Store struct {
	dir   string
	grid  *plan.Grid
	build string
	lock  *flock.Flock
	index map[plan.Trial]int // each trial's place in the plan
	rows  map[plan.Trial]rows.Row
}

// Lock creates a folder and claims it. The kernel releases the claim when the process ends, however it ends.
func Lock(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, fmt.Errorf("cannot create the folder %s: %w", dir, err)
	}
	lock := flock.New(filepath.Join(dir, ".lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR)) // NFS locks need write access
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("cannot write in %s: %w", dir, err)
	} else if !locked {
		return nil, fmt.Errorf("another run is using %s; wait for it, or choose another folder", dir)
	}
	return lock, nil
}

// Open locks a folder and reads the rows that it has. They must be of this
// grid and this build; an empty build means that of the first row.
func Open(dir string, g *plan.Grid, build string) (*Store, error) {
	lock, err := Lock(dir)
	if err != nil {
		return nil, err
	}
	s := &Store{dir, g, build, lock, map[plan.Trial]int{}, map[plan.Trial]rows.Row{}}
	for i, t := range g.Trials {
		s.index[t] = i
	}
	if err = s.Merge(dir); err == nil {
		err = s.Tidy()
	}
	if err == nil {
		err = atomicfile.Write(filepath.Join(dir, rows.PlanFile), g.Plan.Encode)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Close releases the folder.
func (s *Store) Close() { _ = s.lock.Unlock() }

// Merge takes in the rows of a folder, if it has any, for the trials that have none yet.
func (s *Store) Merge(dir string) error {
	path := filepath.Join(dir, rows.RunsFile)
	found, err := readFinished(path)
	if err != nil {
		return err
	}
	for _, r := range found {
		if s.build == "" {
			s.build = r.Build
		}
		if _, planned := s.index[r.Trial]; r.Plan != s.grid.ID || !planned {
			return fmt.Errorf("%w: %s has rows from another plan (%s, and this is %s); choose another folder", ErrForeign, path, r.Plan, s.grid.ID)
		}
		if r.Build != s.build {
			return fmt.Errorf("%w: %s has rows from another build (%s of %s, and this is %s); choose another folder", ErrForeign, path, r.Build, r.Commit, s.build)
		}
		if !s.Has(r.Trial) {
			s.rows[r.Trial] = r
		}
	}
	return nil
}

// readFinished leaves out a last row that a crash cut short.
func readFinished(path string) ([]rows.Row, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(data) == 0 {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	read := func(data []byte) ([]rows.Row, error) {
		return text.Read("-", bytes.NewReader(data), func(f *text.File) ([]rows.Row, error) {
			f.Name = path
			found, header, err := rows.Read(f)
			for _, column := range header {
				if !slices.Contains(records.Header[rows.Row](), text.Key(column)) && !text.IsIndex(column) {
					return nil, f.FileErrorf("going on would lose the added column %s; choose another folder", text.Quote(column))
				}
			}
			return found, err
		})
	}
	found, err := read(data)
	whole := err == nil && (len(found) == 0 || len(found[len(found)-1].Plan) == len("plan-")+12)
	if end := bytes.LastIndexByte(data, '\n') + 1; !whole && end > 0 && end < len(data) {
		return read(data[:end])
	}
	return found, err
}

// Has reports whether a trial has its row.
func (s *Store) Has(t plan.Trial) bool {
	_, has := s.rows[t]
	return has
}

// Rows returns the rows in the plan's order.
func (s *Store) Rows() (all []rows.Row) {
	for _, t := range s.grid.Trials {
		if s.Has(t) {
			all = append(all, s.rows[t])
		}
	}
	return all
}

// Tidy rewrites the file in the plan's order, whatever order the rows came in.
func (s *Store) Tidy() error { return records.Save(filepath.Join(s.dir, rows.RunsFile), s.Rows()) }

// Add puts a row on disk.
func (s *Store) Add(r rows.Row) error {
	path := filepath.Join(s.dir, rows.RunsFile)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return fmt.Errorf("cannot add a row: %w", err)
	}
	end, _ := file.Seek(0, io.SeekEnd)
	if err = records.Append(file, r); err != nil {
		_ = file.Truncate(end) // or the next run drops the part of a row
	} else {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("cannot add a row: %w; the finished rows are kept, and the same command goes on from them", err)
	}
	s.rows[r.Trial] = r
	return nil
}
