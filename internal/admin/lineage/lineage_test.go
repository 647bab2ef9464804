package lineage_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/admin/lineage"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// session returns a client session with one grant, which lists tokens at the
// paths. Those with a trailing ! are valid.
func session(t *testing.T, client string, g grants.Grant, paths ...string) sessionmgr.ClientSession {
	t.Helper()
	g.ID = "g"
	for _, text := range paths {
		text, active := strings.CutSuffix(text, "!")
		path, err := tokens.ParsePath(text)
		if err != nil {
			t.Fatal(err)
		}
		token := grants.Token{ID: path.ID(), Path: path, Type: tokens.AccessToken, State: grants.State{Active: active}}
		if path.Last().Position > 0 {
			token.Type = tokens.RefreshToken
		}
		g.IssuedToken = append(g.IssuedToken, token)
	}
	return sessionmgr.ClientSession{SessionKey: sessionmgr.Key{User: "u", Client: client}, ClientID: client, Grants: []grants.Grant{g}}
}

func login() grants.Grant { return grants.Grant{AuthenticationEvent: &grants.AuthenticationEvent{}} }
func trust() grants.Grant { return grants.Grant{Trust: &grants.Trust{}} }

func build(sessions ...sessionmgr.ClientSession) *lineage.Node {
	return lineage.Build(sessionmgr.UserSession{UserID: "u", SessionKey: sessionmgr.Key{User: "u"}, ClientSessions: sessions})
}

// outline marks inferred tokens with ?, rotations with *count, exchanged tokens
// with @client, and a grant whose token is elsewhere with >.
func outline(n *lineage.Node) string {
	text := n.ID
	switch {
	case n.Inferred:
		text += "?"
	case n.Kind == lineage.Rotations:
		text += fmt.Sprintf("*%d", n.Count)
	case n.Exchanged:
		text += "@" + n.Key.Client
	case n.Elsewhere != "":
		text += ">" + n.Elsewhere
	}
	if len(n.Children) == 0 {
		return text
	}
	var below []string
	for _, child := range n.Children {
		below = append(below, outline(child))
	}
	return text + "(" + strings.Join(below, " ") + ")"
}

func TestShapes(t *testing.T) {
	for name, tc := range map[string]struct {
		tree *lineage.Node
		want string
	}{
		"an exchange hangs below the JWT that it was for": {
			build(session(t, "api", trust(), "c.1/a.0/b.0!"), session(t, "wiki", login(), "c.0", "c.1", "c.2!")),
			"u(api(g>b.0) wiki(g(c.0(c.1(a.0?(b.0@api) c.2)))))",
		},
		"rotations that are no longer stored keep their branches": {
			build(session(t, "wiki", login(), "c.0", "c.4/a.0!", "c.7/b.0!", "c.9", "c.10!")),
			"u(wiki(g(c.0(c.1*8(a.0 b.0 c.9(c.10))))))",
		},
		"a service's JWT is a root in the service's grant": {
			build(session(t, "api", trust(), "a.0/b.0!"), session(t, "job", grants.Grant{Unstored: true})),
			"u(api(g>b.0) job(g(a.0?(b.0@api))))",
		},
		"a token whose chain is gone stays in its grant": {
			build(session(t, "wiki", login(), "c.2/a.0!")),
			"u(wiki(g(c.0?(c.1*2(a.0)))))",
		},
		"folding keeps the last two tokens, and valid branches": {
			build(session(t, "wiki", login(), "c.0", "c.3", "c.3/a.0", "c.4", "c.4/b.0!", "c.5", "c.6", "c.7!")).Fold(),
			"u(wiki(g(c.0(c.1*5(b.0 c.6(c.7))))))",
		},
		"a short run is not folded": {
			build(session(t, "wiki", login(), "c.0", "c.1", "c.2", "c.3", "c.4!")).Fold(),
			"u(wiki(g(c.0(c.1(c.2(c.3(c.4)))))))",
		},
	} {
		if got := outline(tc.tree); got != tc.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, tc.want)
		}
	}
}

func TestAnInferredTokenHasItsParentsGrant(t *testing.T) {
	tree := build(session(t, "api", trust(), "c.1/a.0/b.0!"), session(t, "wiki", login(), "c.0", "c.1!"))
	all := slices.Collect(tree.All())
	n := all[slices.IndexFunc(all, func(n *lineage.Node) bool { return n.Inferred })]
	if n.Key.String() != "u;;wiki;;g" || n.Type != tokens.AccessToken || n.State != nil {
		t.Errorf("got %+v", n)
	}
}

// The tree must agree with the rule that recursive revocation follows.
func TestTheTokensBelowANodeAreItsDescendants(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		var own, exchanged []string
		for position := range 1 + random.IntN(12) {
			at := fmt.Sprintf("c.%d", position)
			access := fmt.Sprintf("%s/a%d.0", at, position)
			own = append(own, at, access)
			exchanged = append(exchanged, fmt.Sprintf("%s/b%d.0", access, position), fmt.Sprintf("%s/b%d.0/d%[2]d.0", access, position))
		}
		some := func(paths []string) []string {
			random.Shuffle(len(paths), func(i, j int) { paths[i], paths[j] = paths[j], paths[i] })
			return paths[:random.IntN(len(paths)+1)]
		}
		sessions := []sessionmgr.ClientSession{session(t, "api", trust(), some(exchanged)...), session(t, "wiki", login(), some(own)...)}
		listed := slices.Concat(sessions[0].Grants[0].IssuedToken, sessions[1].Grants[0].IssuedToken)
		tree := build(sessions...)
		for n := range tree.All() {
			if n.Type == "" && n != tree {
				continue
			}
			if got, want := drawnBelow(n), descendants(n, listed); !slices.Equal(got, want) {
				t.Fatalf("below %s of %s: got %v, want %v", n.ID, outline(tree), got, want)
			}
		}
	}
}

func drawnBelow(top *lineage.Node) (ids []string) {
	for n := range top.All() {
		if n.Token != nil {
			ids = append(ids, n.ID)
		}
	}
	return slices.Sorted(slices.Values(ids))
}

func descendants(n *lineage.Node, listed []grants.Token) (ids []string) {
	from, _ := tokens.ParsePath(n.ID)
	for _, t := range listed {
		if n.Kind == lineage.User || slices.ContainsFunc(t.Path, func(at tokens.Segment) bool {
			return at.Chain == from[0].Chain && at.Position >= from[0].Position
		}) {
			ids = append(ids, t.ID)
		}
	}
	return slices.Sorted(slices.Values(ids))
}
