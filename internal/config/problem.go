package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tenure-oidc/tenure/internal/bound"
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

const (
	// maxProblems is where the checks stop.
	maxProblems = 100
	// maxInLine is how many problems an error shows where there is no file, and so one line for all.
	maxInLine = 10
)

// An Error lists the mistakes found, which are the first hundred if there are more.
type Error struct {
	File     string // empty where there is none
	Problems []Problem
}

func (e *Error) Error() string {
	prefix, separator := "", "; "
	if e.File != "" {
		prefix, separator = e.File+": ", "\n"
	}
	var lines []string
	for i, p := range e.Problems {
		if e.File == "" && i == maxInLine {
			return strings.Join(append(lines, "and more"), separator)
		}
		lines = append(lines, prefix+p.String())
	}
	if len(lines) >= maxProblems {
		lines = append(lines, fmt.Sprintf("%sthe check stopped after %d problems", prefix, maxProblems))
	}
	return strings.Join(lines, separator)
}

// A report collects problems.
type report struct {
	lines            map[string]int  // of the paths that the file sets
	unread           map[string]bool // paths whose value could not be decoded
	trial            bool            // the settings are a file whose issuer is on loopback
	errors, warnings []Problem
}

// A place is a path in the settings, where problems can be reported.
type place struct {
	*report
	path string
}

func newReport() place {
	return place{report: &report{lines: map[string]int{}, unread: map[string]bool{}}}
}

func (p place) key(name string) place {
	name = bound.Quote(name) // Every path below repeats it.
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
		path = enclosing(path)
	}
	return p.lines[path]
}

func enclosing(path string) string { return path[:max(strings.LastIndexAny(path, ".["), 0)] }

// full reports whether further mistakes would go unlisted.
func (r *report) full() bool { return len(r.errors) >= maxProblems }

func (p place) fail(format string, args ...any) { p.add(&p.errors, format, args) }
func (p place) warn(format string, args ...any) { p.add(&p.warnings, format, args) }

// giveUp reports a value that cannot be decoded, and silences what follows from that.
func (p place) giveUp(format string, args ...any) {
	p.fail(format, args...)
	p.unread[p.path] = true
}

func (p place) add(to *[]Problem, format string, args []any) {
	if !p.full() && !p.silenced() {
		*to = append(*to, Problem{p.line(), p.path, bound.Sprintf(format, args...)})
	}
}

// silenced reports whether the place is, or is inside, a value that could not be decoded.
func (p place) silenced() bool {
	path := p.path
	for !p.unread[path] && path != "" {
		path = enclosing(path)
	}
	return p.unread[path]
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

// advice is our own text, which a message does not shorten as it does a string.
type advice string

// suggest returns the fix for a word that is not among the choices.
func suggest(word string, choices []string) advice {
	word = strings.ToLower(bound.Quote(word))
	best, least := "", len(word)/3+2
	for _, choice := range choices {
		if d := distance(word, strings.ToLower(choice)); d < least {
			best, least = choice, d
		}
	}
	if best != "" {
		return advice(fmt.Sprintf("did you mean %q?", best))
	}
	return advice("use one of " + strings.Join(choices, ", "))
}
