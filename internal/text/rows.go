package text

import (
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// sampleLines is how far Rows looks ahead to learn a table's separator and decimal mark.
const sampleLines = 2000

// Rows reads a table separated by commas, semicolons, tabs, bars or spaces. It
// passes over comments and empty rows, and trims the cells.
type Rows struct {
	*File
	Line  int      // where the current row starts
	Cells []string // without the empty ones at the end
	Width int      // the number of cells with those

	// Comment is the cells of the last comment above the first row, where
	// NumPy and others put the header.
	Comment []string

	separator rune // ' ' is any run of spaces
	style     style
	ahead     []line
	started   bool
}

type line struct {
	number int
	text   string
}

// NewRows starts reading a table.
func NewRows(f *File) *Rows { return newRows(f, 0) }

// NewWords starts reading a format whose lines are words between spaces or tabs.
func NewWords(f *File) *Rows { return newRows(f, words) }

// words is the separator of formats in which quotation marks mean nothing.
const words = -1

func newRows(f *File, separator rune) *Rows {
	r := &Rows{File: f, separator: separator}
	var comment string
	for size := 0; len(r.ahead) < sampleLines && size < 8*MaxLine; {
		l, ok := r.read(&comment)
		if !ok {
			break
		}
		if mark, ok := strings.CutPrefix(strings.Trim(l.text, `"`), "sep="); ok && r.separator == 0 && !r.started && len(mark) == 1 && strings.ContainsAny(mark, ",;\t|") {
			r.separator = rune(mark[0]) // Excel's declaration
			continue
		}
		r.ahead, r.started, size = append(r.ahead, l), true, size+len(l.text)
	}
	if r.separator == 0 {
		r.separator = detect(r.ahead)
	}
	r.Comment = trimEnd(split(comment, detect([]line{{text: comment}})))
	r.learnStyle()
	return r
}

// read returns the next line with content, joining lines while a quoted cell is open.
func (r *Rows) read(comment *string) (line, bool) {
	for r.File.Next() {
		l := line{r.File.Line, r.Text}
		bare := strings.TrimLeftFunc(l.text, func(c rune) bool { return blank(c) || c == '"' })
		if isComment(bare) {
			if !r.started {
				*comment = strings.TrimLeft(bare, "#%/ ")
			}
			continue
		}
		if !strings.ContainsFunc(bare, func(c rune) bool { return !blank(c) && !strings.ContainsRune(`,;|"`, c) }) {
			continue
		}
		if r.separator != words && openQuote(l.text) {
			joined := []string{l.text}
			for size, open := 0, true; open; open = strings.Count(r.Text, `"`)%2 == 0 {
				if size += len(r.Text) + 1; size > MaxLine || !r.File.Next() {
					r.fail(fmt.Errorf("%s:%d: a quotation mark is never closed", r.Name, l.number))
					return line{}, false
				}
				joined = append(joined, r.Text)
			}
			l.text = strings.Join(joined, " ")
		}
		return l, true
	}
	return line{}, false
}

func (f *File) fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

// isComment leaves a spreadsheet's error values, such as #N/A, to be refused as cells.
func isComment(s string) bool {
	if strings.HasPrefix(s, "#") {
		return !slices.ContainsFunc(errorValues, func(value string) bool { return strings.HasPrefix(s, value) })
	}
	return strings.HasPrefix(s, "%") || strings.HasPrefix(s, "//")
}

var errorValues = []string{"#N/A", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#REF!"}

// IsBlankMark reports whether a cell is what programs write for a number that they lack.
func IsBlankMark(cell string) bool {
	return slices.Contains(errorValues, cell) || slices.Contains([]string{"NA", "N/A", "NULL", "NONE", "-", "?"}, strings.ToUpper(cell))
}

func openQuote(s string) bool {
	if strings.Count(s, `"`)%2 == 0 {
		return false
	}
	i := strings.IndexByte(s, '"')
	return i == 0 || strings.ContainsRune(",;\t|", rune(s[i-1]))
}

func blank(c rune) bool { return unicode.IsSpace(c) || c == '\u200b' || c == '\ufeff' }

// detect picks the separator that most lines have outside quotes. Commas come
// last but for spaces, since they may be decimal marks.
func detect(sample []line) rune {
	if len(sample) > 2 {
		sample = sample[min(len(sample)/3, 5):] // past a title
	}
	votes := map[rune]int{}
	for _, l := range sample {
		var outside strings.Builder
		for i, part := range strings.Split(l.text, `"`) {
			if i%2 == 0 {
				outside.WriteString(part)
			} else {
				outside.WriteByte('q')
			}
		}
		s := outside.String()
		s, _, _ = strings.Cut(s, " #")
		trimmed := strings.TrimFunc(s, blank)
		words := strings.FieldsFunc(trimmed, blank)
		commaEnds := slices.ContainsFunc(words, func(w string) bool { return w[0] == ',' || w[len(w)-1] == ',' })
		switch {
		case strings.Contains(s, ";"):
			votes[';']++
		case strings.Contains(s, "|"):
			votes['|']++
		case strings.Contains(trimmed, "\t") && !commaEnds:
			votes['\t']++
		case len(words) > 1 && !commaEnds && !slices.ContainsFunc(words, notOneValue):
			votes[' ']++
		case strings.Contains(s, ","):
			votes[',']++
		case len(words) > 1:
			votes[' ']++
		}
	}
	best := ','
	for _, c := range ";|\t " {
		if votes[c] > votes[best] {
			best = c
		}
	}
	return best
}

// notOneValue reports whether a word has a comma that cannot be a decimal mark.
func notOneValue(word string) bool {
	return strings.Contains(word, ",") && !decimalComma.MatchString(word)
}

func split(s string, separator rune) []string {
	var cells []string
	switch {
	case separator == words:
		cells = strings.FieldsFunc(s, blank)
	case strings.Contains(s, `"`):
		if separator == ' ' {
			s = strings.Join(strings.FieldsFunc(s, blank), " ")
		}
		reader := csv.NewReader(strings.NewReader(strings.TrimRight(s, " ")))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
		cells, _ = reader.Read() // lazy quotes leave no error but an empty line
	case separator == ' ':
		cells = strings.FieldsFunc(s, blank)
	default:
		cells = strings.Split(s, string(separator))
	}
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, blank)
	}
	return cells
}

func trimEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func (r *Rows) cells(l line) []string {
	if before, _, found := strings.Cut(l.text, " # "); found && !strings.Contains(before, `"`) {
		l.text = before
	}
	return split(l.text, r.separator)
}

// Next moves to the next row.
func (r *Rows) Next() bool {
	for {
		l, ok := line{}, len(r.ahead) > 0
		if ok {
			l, r.ahead = r.ahead[0], r.ahead[1:]
		} else if l, ok = r.read(nil); !ok {
			return false
		}
		cells := r.cells(l)
		if r.Line, r.Width, r.Cells = l.number, len(cells), trimEnd(cells); len(r.Cells) > 0 {
			return true
		}
	}
}

// Peek returns up to n of the coming rows, as far as they were read ahead.
func (r *Rows) Peek(n int) [][]string {
	var rows [][]string
	for _, l := range r.ahead {
		if cells := trimEnd(r.cells(l)); len(cells) > 0 {
			rows = append(rows, cells)
		}
		if len(rows) == n {
			break
		}
	}
	return rows
}

// Preamble passes over the rows above the first that isData accepts: titles
// and headers. It returns the last that isHeader accepts, or else such a
// comment, or nil. Only the first rows are searched.
func (r *Rows) Preamble(isData, isHeader func(cells []string) bool) (header []string) {
	if isHeader(r.Comment) {
		header = r.Comment
	}
	for _, cells := range r.Peek(30) {
		if isData(cells) {
			break
		}
		if r.Next(); isHeader(cells) {
			header = cells
		}
	}
	return header
}

// CommaSeparated reports whether commas split the cells.
func (r *Rows) CommaSeparated() bool { return r.separator == ',' }

// OneColumn says that the commas in the rows to come are not separators.
func (r *Rows) OneColumn() {
	r.separator = ';'
	r.learnStyle()
}

// Cell returns a cell of the current row, or "" past its end.
func (r *Rows) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// Errorf returns an error about the current row.
func (r *Rows) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.Name, r.Line, fmt.Errorf(format, args...))
}

// Column returns the position of the first cell of a header that has one of
// the names, in any case and with spaces for underscores, or -1.
func Column(header []string, names ...string) int {
	return slices.IndexFunc(header, func(cell string) bool { return slices.Contains(names, Key(cell)) })
}

// Key is the form in which a header's cell is compared.
func Key(cell string) string {
	return strings.NewReplacer(" ", "_", "\u00a0", "_", "-", "_").Replace(strings.ToLower(strings.Trim(cell, "'")))
}

// IsIndex reports whether a header's cell is that of a pandas or R row index.
func IsIndex(cell string) bool {
	key := Key(cell)
	return key == "" || key == "index" || strings.HasPrefix(key, "unnamed:")
}

var commentMark = regexp.MustCompile(" # +")

// Escape keeps a spreadsheet from taking a text cell for a formula, and the
// cell on one line. Unescape undoes the first.
func Escape(cell string) string {
	cell = strings.Map(func(c rune) rune {
		if unicode.IsControl(c) || c == '\u00a0' {
			return ' '
		}
		return c
	}, cell)
	if cell = strings.TrimSpace(commentMark.ReplaceAllString(cell, " #")); formulaLike(cell) {
		return "'" + cell
	}
	return cell
}

// Unescape returns the text that Escape was given, with plain spaces for the no-break ones of a web page.
func Unescape(cell string) string {
	cell = strings.ReplaceAll(cell, "\u00a0", " ")
	if rest, ok := strings.CutPrefix(cell, "'"); ok && formulaLike(rest) {
		return rest
	}
	return cell
}

func formulaLike(cell string) bool {
	return cell != "" && strings.ContainsRune("=+-@'#%", rune(cell[0]))
}
