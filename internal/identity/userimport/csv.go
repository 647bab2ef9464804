package userimport

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tenure-oidc/tenure/internal/config"
)

const (
	// maxTitle is how many lines may come before the header.
	maxTitle = 30
	// maxHeader is in bytes. It has room for all the columns of a spreadsheet.
	maxHeader = 32 << 10
)

var errLongRecord = errors.New("the record is too long")

// A rationed reader fails at its limit. Package csv has no bound of its own on
// a record, and keeps some 40 bytes for each cell.
type rationed struct {
	text        string
	read, limit int
}

func (r *rationed) Read(p []byte) (int, error) {
	switch r.read {
	case len(r.text):
		return 0, io.EOF
	case r.limit:
		return 0, errLongRecord
	}
	n := copy(p, r.text[r.read:min(r.limit, len(r.text))])
	r.read += n
	return n, nil
}

// A header is the line that names the columns.
type header struct {
	line      int
	offset    int // of the line, in the text
	separator rune
	names     []string
	fields    []string // canonical, or empty
	known     int
	named     int  // columns, up to the last that has a name
	access    bool // whether the lines are access records
}

func newCSVReader(text io.Reader, separator rune) *csv.Reader {
	r := csv.NewReader(text)
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = separator, -1, separator != '\t'
	return r
}

// findHeader tries the first lines with each separator, and keeps the reading
// that names the most fields. One with an id comes before any without.
func findHeader(text string) (best header) {
	line, offset := 1, 0
	for candidate := range strings.Lines(text) {
		for _, separator := range ",;\t|" {
			if len(candidate) > maxHeader {
				break
			}
			h := header{line: line, offset: offset, separator: separator}
			h.names, _ = newCSVReader(strings.NewReader(candidate), separator).Read()
			h.fields = make([]string, len(h.names))
			for i, name := range h.names {
				if h.fields[i] = canonical(name); h.fields[i] != "" {
					h.known++
				}
				if trim(name) != "" {
					h.named = i + 1
				}
			}
			if h.hasID() && !best.hasID() || h.hasID() == best.hasID() && h.known > best.known {
				best = h
			}
		}
		if line, offset = line+1, offset+len(candidate); line > maxTitle {
			break
		}
	}
	best.access = best.has("client")
	return best
}

func (h header) has(field string) bool { return slices.Contains(h.fields, field) }

func (h header) hasID() bool { return h.has("id") || h.has(config.UsernameClaim) }

func (b *batch) readCSV(text string) {
	h := findHeader(text)
	if h.known == 0 {
		b.fail(place{line: 1}, "no line names the columns: start with a header that has id or username, such as id,name,email")
		return
	}
	if !h.hasID() {
		b.fail(place{line: h.line}, "none of the columns %q is an id or a username: add one of those, or rename the column that apps should know each user by to id", h.names)
		return
	}
	for i, field := range h.fields {
		if first := slices.Index(h.fields, field); field != "" && first < i {
			b.fail(place{line: h.line}, "the columns %q and %q are both the %s: remove one", h.names[first], h.names[i], field)
			return
		}
		if field == "" && trim(h.names[i]) != "" {
			b.loseField(place{line: h.line}, trim(h.names[i]))
		}
	}
	if strings.Trim(text[:h.offset], ",;| \t\n\"") != "" && !strings.HasPrefix(text, "sep=") {
		b.lose(place{line: 1}, "what is above the header on line %d is taken for a title", h.line)
	}
	source := &rationed{text: text[h.offset:]}
	r := newCSVReader(source, h.separator)
	r.ReuseRecord = true
	for !b.stopped {
		start := int(r.InputOffset())
		source.limit = start + maxEntry
		cells, err := r.Read()
		if errors.Is(err, errLongRecord) {
			b.failSize(place{line: h.line + strings.Count(source.text[:start], "\n")})
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			b.fail(place{line: h.line - 1 + bad.StartLine}, `%v: put the cell in double quotes, and write "" for a quote in it`, bad.Err)
		}
		if errors.Is(err, io.EOF) {
			return
		}
		if err == nil {
			line, _ := r.FieldPos(0)
			b.addCells(h, h.line-1+line, cells)
		}
	}
}

func (b *batch) addCells(h header, line int, cells []string) {
	r, filled := row{}, 0
	for i, cell := range cells {
		if i < len(h.fields) && h.fields[i] != "" {
			r[h.fields[i]] = cell
		}
		if trim(strings.Trim(cell, "\x1a")) == "" { // Old tools end a file with Ctrl-Z.
			continue
		}
		if filled++; i >= len(h.names) || i > 0 && trim(h.names[i]) == "" {
			b.fail(place{line: line}, "cell %d has no column in the header: put a value with %q in it in double quotes", i+1, h.separator)
			return
		}
	}
	switch {
	case filled == 0 || slices.Equal(cells, h.names):
	case len(cells) < h.named: // It may have been cut off before saying that the user is disabled.
		b.fail(place{line: line}, "the header has %d cells, and this line has %d: complete it with %q, or remove it", h.named, len(cells), h.separator)
	case h.access:
		b.addAccess(place{line, r.owner()}, r)
	case filled == 1 && h.known > 2:
		b.fail(place{line: line}, "only one cell is filled, as in a note or a total: remove the line, or add a name")
	default:
		b.addUser(line, r)
	}
}

// owner returns the user of an access record.
func (r row) owner() string {
	if _, ok := r["id"]; ok {
		return r.get("id")
	}
	return r.get(config.UsernameClaim)
}
