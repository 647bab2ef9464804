package picture

import (
	"cmp"
	"context"
	"net/url"
	"slices"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/admin/lineage"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// A Pick is a node, and what revoking it would end.
type Pick struct {
	*Node
	Target admin.Target
	// Losses counts what is drawn and valid now, and would not be then.
	Losses []Loss
}

// A Loss is a number of things of one kind.
type Loss struct {
	Count int
	Noun  string
}

// Preview sets Pick to the first drawn node that the query picks, if there is one, and
// marks what a dry run of its revocation ends.
func (p *Picture) Preview(ctx context.Context, service *admin.Service) error {
	var n *Node
	for _, anchor := range p.query[pickParam] {
		n = cmp.Or(n, p.User.find(anchor))
	}
	if n == nil {
		return nil
	}
	target := admin.Target{Key: n.Key}
	switch n.Kind {
	case lineage.Login:
		target.SID = n.ID
	case lineage.Token, lineage.Rotations:
		target.Token, target.Recursive = n.ID, n.Kind == lineage.Rotations || !p.query.Has(aloneParam)
	}
	impact, err := service.Impact(ctx, target)
	if err != nil {
		return err
	}
	n.Picked = true
	m := marker{impact: impact, alone: target.Token != "" && !target.Recursive, doomed: map[lineage.Kind]int{}}
	m.mark(p.User, false)
	p.Pick = &Pick{Node: n, Target: target, Losses: slices.DeleteFunc([]Loss{
		{m.doomed[lineage.Login], "sign-in"}, {m.doomed[lineage.Client], "client session"},
		{m.doomed[lineage.Grant], "grant"}, {m.doomed[lineage.Token], "token"},
	}, func(l Loss) bool { return l.Count == 0 })}
	return nil
}

type marker struct {
	impact sessionmgr.Impact
	alone  bool
	doomed map[lineage.Kind]int
}

// mark takes the dry run's word for what is stored. It cannot list JWTs, so
// those that are drawn end with whatever they hang from.
func (m marker) mark(n *Node, hangsFromCut bool) {
	listed := m.listed(n)
	n.Cut = hangsFromCut || n.Picked || listed
	if n.Doomed = listed || n.Cut && n.Kind == lineage.Token && n.valid(); n.Doomed {
		m.doomed[n.Kind]++
	}
	for _, below := range n.Below {
		m.mark(below, n.Cut && !m.alone)
	}
}

func (m marker) listed(n *Node) bool {
	switch n.Kind {
	case lineage.Login:
		return slices.ContainsFunc(m.impact.Logins, func(e grants.AuthenticationEvent) bool { return e.SID == n.ID })
	case lineage.Client:
		return slices.Contains(m.impact.ClientSessions, n.Key)
	case lineage.Grant:
		return slices.Contains(m.impact.Grants, n.Key)
	case lineage.Token:
		return slices.ContainsFunc(m.impact.Tokens, func(t grants.Token) bool { return t.ID == n.ID })
	}
	return false
}

// Confirmed reads the form of a Pick, which must be about this user.
func Confirmed(form url.Values, user string) (admin.Target, error) {
	key, err := sessionmgr.ParseKey(form.Get("key"))
	if err != nil {
		return admin.Target{}, err
	}
	if key.User != user {
		return admin.Target{}, admin.Invalid("the form is about another user's session")
	}
	return admin.Target{Key: key, SID: form.Get("sid"), Token: form.Get("token"), Recursive: form.Get("recursive") == "true"}, nil
}

// TokenLink returns the relative URL that picks a token or, as a JWT is not drawn, its parent.
func TokenLink(path tokens.Path) string {
	own, parent := anchor(lineage.Token, path.ID()), anchor(lineage.Token, path.BasedOn())
	return "?" + url.Values{pickParam: {own, parent}, unfoldParam: {"1"}}.Encode()
}
