package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Problem is a mistake or a doubtful choice in the settings.
type Problem struct {
	Line int    // zero where there is no file
	Path string // such as clients[0].secret
	// Message says what is wrong and, after a colon, how to fix it. It never
	// quotes a secret.
	Message string
}

func (p Problem) String() string {
	text := p.Message
	if p.Path != "" {
		text = p.Path + ": " + text
	}
	if p.Line > 0 {
		text = fmt.Sprintf("line %d: %s", p.Line, text)
	}
	return text
}

// An Error lists every mistake found.
type Error struct {
	File     string // empty where there is none
	Problems []Problem
}

func (e *Error) Error() string {
	prefix, separator := "", "; "
	if e.File != "" {
		prefix, separator = e.File+": ", "\n"
	}
	lines := make([]string, len(e.Problems))
	for i, p := range e.Problems {
		lines[i] = prefix + p.String()
	}
	return strings.Join(lines, separator)
}

// A report collects problems.
type report struct {
	lines            map[string]int // of the paths that the file sets
	unread           []string       // paths whose value could not be decoded
	trial            bool           // the settings are a file whose issuer is on loopback
	errors, warnings []Problem
}

// A place is a path in the settings, where problems can be reported.
type place struct {
	*report
	path string
}

func newReport() place { return place{report: &report{lines: map[string]int{}}} }

func (p place) key(name string) place {
	if p.path != "" {
		name = p.path + "." + name
	}
	return place{p.report, name}
}

func (p place) index(i int) place { return place{p.report, fmt.Sprintf("%s[%d]", p.path, i)} }

// given reports whether the file sets this place, if only to a zero value.
func (p place) given() bool { return p.lines[p.path] > 0 }

// line returns the place's line or, if it is left out, that of what encloses it.
func (p place) line() int {
	path := p.path
	for p.lines[path] == 0 && path != "" {
		path = path[:max(strings.LastIndexAny(path, ".["), 0)]
	}
	return p.lines[path]
}

func (p place) fail(format string, args ...any) { p.add(&p.errors, format, args) }
func (p place) warn(format string, args ...any) { p.add(&p.warnings, format, args) }

// giveUp reports a value that cannot be decoded, and silences what follows from that.
func (p place) giveUp(format string, args ...any) {
	p.fail(format, args...)
	p.unread = append(p.unread, p.path)
}

func (p place) add(to *[]Problem, format string, args []any) {
	if !slices.ContainsFunc(p.unread, p.within) {
		*to = append(*to, Problem{p.line(), p.path, fmt.Sprintf(format, args...)})
	}
}

func (p place) within(path string) bool {
	rest, ok := strings.CutPrefix(p.path, path)
	return ok && (path == "" || rest == "" || rest[0] == '.' || rest[0] == '[')
}

func (r *report) err() error {
	if len(r.errors) == 0 {
		return nil
	}
	return &Error{Problems: byLine(r.errors)}
}

func byLine(problems []Problem) []Problem {
	slices.SortStableFunc(problems, func(a, b Problem) int { return cmp.Compare(a.Line, b.Line) })
	return problems
}

// suggest returns the fix for a word that is not among the choices.
func suggest(word string, choices []string) string {
	word = strings.ToLower(word)
	best, least := "", len(word)/3+2
	for _, choice := range choices {
		if d := distance(word, strings.ToLower(choice)); d < least {
			best, least = choice, d
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "use one of " + strings.Join(choices, ", ")
}

// distance counts the edits that turn a into b.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
