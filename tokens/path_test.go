package tokens_test

import (
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/tokens"
)

func TestAPathNamesItsTokenParentAndRoot(t *testing.T) {
	for _, tc := range []struct{ path, id, basedOn string }{
		{"c.0", "c.0", ""},
		{"c.2", "c.2", "c.1"},
		{"c.1/a.0", "a.0", "c.1"},
		{"c.1/a.0/b.0", "b.0", "a.0"},
	} {
		p, err := tokens.ParsePath(tc.path)
		if err != nil || p.ID() != tc.id || p.BasedOn() != tc.basedOn || p.RootID() != "c.0" {
			t.Errorf("%s: id %q, based on %q, root %q, %v", tc.path, p.ID(), p.BasedOn(), p.RootID(), err)
		}
	}
}

func TestSiblingsDoNotShareASegment(t *testing.T) {
	parent := append(make(tokens.Path, 0, 4), tokens.Segment{Chain: "c"})
	if a, b := parent.Branch("a"), parent.Branch("b"); a.ID() != "a.0" || b.ID() != "b.0" {
		t.Errorf("branches %s and %s", a, b)
	}
}

func TestMalformedPathsAreRefused(t *testing.T) {
	for _, text := range []string{"", "c", "c.", ".0", "c.-1", "c.01", "c.+1", "C.0", "c.0/", "c.0.0", strings.Repeat("c.0/", 10) + "c.0"} {
		if p, err := tokens.ParsePath(text); err == nil {
			t.Errorf("%q parsed as %v", text, p)
		}
	}
}

func FuzzParsePath(f *testing.F) {
	f.Add("k7c2.1/a9.0")
	f.Add("c.99999999999999999999")
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := tokens.ParsePath(text); err == nil && (p.String() != text || p.ID() == p.BasedOn() && len(p) == 1) {
			t.Fatalf("%q parsed as %v", text, p)
		}
	})
}
