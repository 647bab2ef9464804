package tokens

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// MaxExchanges is how often a token can be exchanged in a row.
const MaxExchanges = 8

// maxSegments allows a chain, its access token, and the exchanges.
const maxSegments = 2 + MaxExchanges

// A Segment is a position in a chain of rotations: 0 is the chain's first
// token, and each successor is one further.
type Segment struct {
	Chain    string
	Position int
}

// String returns "chain.position", the id of the token at that place.
func (s Segment) String() string { return s.Chain + "." + strconv.Itoa(s.Position) }

// A Path is a token's lineage. A token that branches off takes its parent's
// path and adds a segment; a successor only moves the last segment on. So the
// descendants of (c, p) are the tokens with a segment (c, q) where q >= p.
type Path []Segment

// ID returns the id of the token at the end of the path.
func (p Path) ID() string {
	if len(p) == 0 {
		return ""
	}
	return p.Last().String()
}

// Last returns the token's own segment. The path must not be empty.
func (p Path) Last() Segment { return p[len(p)-1] }

// RootID returns the id of the token that the lineage began with.
func (p Path) RootID() string {
	if len(p) == 0 {
		return ""
	}
	return Segment{Chain: p[0].Chain}.String()
}

// BasedOn returns the parent's id, or "" at a root.
func (p Path) BasedOn() string {
	if len(p) == 0 {
		return ""
	}
	if last := p.Last(); last.Position > 0 {
		return Segment{last.Chain, last.Position - 1}.String()
	}
	return p[:len(p)-1].ID()
}

// Branch returns the path of a child that starts the given chain.
func (p Path) Branch(chain string) Path { return append(slices.Clip(p), Segment{Chain: chain}) }

// String joins the segments with slashes.
func (p Path) String() string {
	parts := make([]string, len(p))
	for i, s := range p {
		parts[i] = s.String()
	}
	return strings.Join(parts, "/")
}

// MarshalText returns the form that String does.
func (p Path) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText is ParsePath.
func (p *Path) UnmarshalText(text []byte) (err error) {
	*p, err = ParsePath(string(text))
	return err
}

// ParsePath reverses Path.String. A token's id parses as a path of one segment.
func ParsePath(s string) (Path, error) {
	if strings.Count(s, "/") >= maxSegments {
		return nil, fmt.Errorf("a lineage path has at most %d segments", maxSegments)
	}
	var p Path
	for part := range strings.SplitSeq(s, "/") {
		chain, digits, _ := strings.Cut(part, ".")
		position, err := strconv.Atoi(digits)
		if err != nil || position < 0 || strconv.Itoa(position) != digits || !validChain(chain) {
			return nil, errors.New("a token id is lower-case letters and digits, a dot and a position, as in k7c2.0")
		}
		p = append(p, Segment{chain, position})
	}
	return p, nil
}

func validChain(id string) bool {
	const maxLength = 64
	return id != "" && len(id) <= maxLength && !strings.ContainsFunc(id, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	})
}
