// Package picture lays out a user's lineage tree for the template "tree", and
// marks what would end with a node that was picked. The console and the demo
// both show it.
package picture

import (
	"crypto/sha256"
	"encoding/hex"
	"net/url"
	"slices"

	"github.com/tenure-oidc/tenure/internal/admin/lineage"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// The query parameters of a page with a picture.
const (
	pickParam   = "pick"
	aloneParam  = "alone"
	unfoldParam = "unfold"
)

// A Picture is a user's tree, ready to be drawn.
type Picture struct {
	User     *Node
	Devices  []*Node
	Sessions []*Node
	// Pick is nil until a node is picked.
	Pick *Pick
	// Folded is set if some of the tokens that could be drawn are folded away.
	Folded bool

	query url.Values
}

// A Node is one stop on the picture's lines.
type Node struct {
	*lineage.Node
	// Anchor names the node in the page and in its query.
	Anchor string
	// Shape is the node's kind, or its type of token.
	Shape         string
	Label, Detail string
	// Status is the state in a word or two, and Tone its colour: live, revoked, ended or unknown.
	Status, Tone string
	Below        []*Node

	// Where lines run across the page, the child that Leads stays on its
	// parent's line, and the Tail is the lowest. Where they run down, a child
	// that Follows is not indented.
	Leads, Follows, Tail bool
	// Feeds is set if the node or something below it is valid.
	Feeds bool
	// Cut is set for all that a pick reaches, and Doomed for those of them that are valid.
	Picked, Cut, Doomed bool
}

// Draw lays out a tree as the page's query asks.
func Draw(session sessionmgr.UserSession, name string, query url.Values) *Picture {
	root := lineage.Build(session)
	p := &Picture{query: query}
	if !p.Unfolded() {
		before := count(root)
		p.Folded = count(root.Fold()) < before
	}
	p.User = newLabeller(session, name).draw(root)
	for _, n := range p.User.Below {
		if n.Kind == lineage.Login {
			p.Devices = append(p.Devices, n)
		} else {
			p.Sessions = append(p.Sessions, n)
		}
	}
	slices.SortStableFunc(p.Sessions, func(a, b *Node) int { return a.rank() - b.rank() })
	return p
}

func count(root *lineage.Node) int { return len(slices.Collect(root.All())) }

// rank orders client sessions: those with lines of their own, then those whose
// tokens hang on the lines of others, then those that have ended.
func (n *Node) rank() int {
	switch {
	case !n.Feeds:
		return 2
	case !slices.ContainsFunc(n.Below, func(grant *Node) bool { return len(grant.Below) > 0 }):
		return 1
	}
	return 0
}

func (l labeller) draw(source *lineage.Node) *Node {
	n := &Node{Node: source, Anchor: anchor(source.Kind, source.ID)}
	l.label(n)
	n.Feeds = n.valid()
	for _, child := range source.Children {
		below := l.draw(child)
		n.Below, n.Feeds = append(n.Below, below), n.Feeds || below.Feeds
	}
	if n.Kind != lineage.User && n.Kind != lineage.Client && len(n.Below) > 0 {
		n.arrange()
	}
	return n
}

// anchor is a hash, because an id may hold anything.
func anchor(kind lineage.Kind, id string) string {
	sum := sha256.Sum256([]byte(string(kind) + " " + id))
	return "n" + hex.EncodeToString(sum[:8])
}

// arrange keeps a chain of rotations on one straight line.
func (n *Node) arrange() {
	last := len(n.Below) - 1
	if lead := n.Below[last]; lead.Type == tokens.RefreshToken || last == 0 && n.Kind == lineage.Grant {
		lead.Leads, lead.Follows = true, true
		n.Below[max(last-1, 0)].Tail = true
		return
	}
	n.Below[0].Leads, n.Below[last].Tail = true, true
}

func (n *Node) valid() bool { return n.State != nil && n.Active }

func (n *Node) find(anchor string) *Node {
	if n.Anchor == anchor {
		return n
	}
	for _, below := range n.Below {
		if found := below.find(anchor); found != nil {
			return found
		}
	}
	return nil
}

// Empty reports whether there is nothing below the user.
func (p *Picture) Empty() bool { return len(p.User.Below) == 0 }

// Unstored reports whether JWTs that are not drawn branch off anywhere.
func (p *Picture) Unstored() bool {
	return slices.ContainsFunc(slices.Collect(p.User.All()), func(n *lineage.Node) bool { return n.Unstored })
}

// Unfolded reports whether every stored rotation is drawn.
func (p *Picture) Unfolded() bool { return p.query.Has(unfoldParam) }

// Link returns the relative URL that picks a node with all below it.
func (p *Picture) Link(n *Node) string { return p.link(url.Values{pickParam: {n.Anchor}}, n) }

// AloneLink returns the relative URL that picks a token without its descendants.
func (p *Picture) AloneLink(n *Node) string {
	return p.link(url.Values{pickParam: {n.Anchor}, aloneParam: {"1"}}, n)
}

// CloseLink returns the relative URL that drops the pick, and stays at the node.
func (p *Picture) CloseLink(n *Node) string { return p.link(url.Values{}, n) }

func (p *Picture) link(query url.Values, at *Node) string {
	if p.Unfolded() {
		query.Set(unfoldParam, "1")
	}
	return "?" + query.Encode() + "#" + at.Anchor
}
