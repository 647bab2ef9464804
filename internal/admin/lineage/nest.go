package lineage

import (
	"slices"

	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// A nester hangs tokens below their parents.
type nester struct {
	grants []*Node
	// chains holds each chain's nodes by position. Rotations fill the gaps.
	chains map[string][]*Node
	placed map[*Node]bool
}

func nest(grantNodes []*Node) {
	n := nester{grants: grantNodes, chains: map[string][]*Node{}, placed: map[*Node]bool{}}
	for _, grant := range grantNodes {
		grant.Unstored = grant.Grant.Unstored
		for i := range grant.Grant.IssuedToken {
			t := &grant.Grant.IssuedToken[i]
			n.insert(&Node{
				Kind: Token, ID: t.ID, Key: grant.Key, Type: t.Type, State: &t.State, Token: t, at: t.Path.Last(),
				Unstored: t.Unstored, Exchanged: grant.Grant.Trust != nil,
			})
			// The grant has the mark only if none of its tokens says more exactly where.
			grant.Unstored = grant.Unstored && !t.Unstored
		}
	}
	for _, grant := range grantNodes {
		for _, t := range grant.Grant.IssuedToken {
			n.place(t.Path, grant)
		}
	}
	for _, grant := range grantNodes {
		if issued := grant.Grant.IssuedToken; len(issued) > 0 && len(grant.Children) == 0 {
			grant.Elsewhere = issued[0].ID
		}
	}
	for node := range n.placed {
		slices.SortStableFunc(node.Children, func(a, b *Node) int { return node.rank(a) - node.rank(b) })
	}
}

// rank puts a token's successor after its branches.
func (n *Node) rank(child *Node) int {
	if child.at.Chain == n.at.Chain {
		return 1
	}
	return 0
}

func (n *nester) insert(node *Node) *Node {
	chain := n.chains[node.at.Chain]
	i, _ := search(chain, node.at.Position)
	n.chains[node.at.Chain] = slices.Insert(chain, i, node)
	return node
}

func search(chain []*Node, position int) (int, bool) {
	return slices.BinarySearchFunc(chain, position, func(node *Node, position int) int { return node.at.Position - position })
}

// place hangs the node for the end of the path, and its ancestors, into the
// tree. The path leads to a token of grant, or is the start of such a path.
func (n *nester) place(path tokens.Path, grant *Node) *Node {
	node := n.nodeAt(path, grant)
	if n.placed[node] {
		return node
	}
	n.placed[node] = true
	above := path[:len(path)-1]
	var parent *Node
	switch {
	case node.at.Position > 0:
		parent = n.place(append(slices.Clone(above), tokens.Segment{Chain: node.at.Chain, Position: node.at.Position - 1}), grant)
	case len(above) > 0:
		parent = n.place(above, grant)
	default:
		parent = n.home(node, grant)
	}
	if node.Key == (sessionmgr.Key{}) {
		node.Key = parent.Key
	}
	parent.add(node)
	return node
}

// nodeAt returns the node that stands for the end of the path, and makes one if no token is listed there.
func (n *nester) nodeAt(path tokens.Path, grant *Node) *Node {
	at := path.Last()
	chain := n.chains[at.Chain]
	i, found := search(chain, at.Position)
	switch {
	case found:
		return chain[i]
	case i > 0 && chain[i-1].Kind == Rotations && at.Position < chain[i-1].at.Position+chain[i-1].Count:
		return chain[i-1]
	case at.Position == 0:
		inferred := &Node{Kind: Token, ID: at.String(), Type: tokens.AccessToken, Inferred: true, at: at}
		if len(chain) > 0 || len(path) == 1 && n.startsChain(at, grant) {
			inferred.Type = tokens.AuthorizationCode
		}
		return n.insert(inferred)
	}
	first, last := tokens.Segment{Chain: at.Chain, Position: 1}, at.Position
	if i > 0 {
		first.Position = chain[i-1].at.Position + max(chain[i-1].Count, 1)
	}
	if i < len(chain) {
		last = chain[i].at.Position - 1
	}
	return n.insert(&Node{Kind: Rotations, ID: first.String(), Type: tokens.RefreshToken, Count: last - first.Position + 1, at: first})
}

// startsChain tells a code from a service's access token, which are the two
// kinds of root: only the latter can be exchanged.
func (n *nester) startsChain(root tokens.Segment, grant *Node) bool {
	for _, t := range grant.Grant.IssuedToken {
		if t.Path[0].Chain == root.Chain && len(t.Path) > 1 {
			next := n.chains[t.Path[1].Chain]
			return len(next) == 0 || !next[0].Exchanged
		}
	}
	return true
}

// home returns the grant to draw a root under.
func (n *nester) home(root, grant *Node) *Node {
	if !root.Inferred {
		return n.grants[slices.IndexFunc(n.grants, func(g *Node) bool { return g.Key == root.Key })]
	}
	if grant.Grant.Trust == nil {
		return grant
	}
	services := slices.DeleteFunc(slices.Clone(n.grants), func(g *Node) bool {
		return g.Grant.Trust != nil || g.Grant.AuthenticationEvent != nil
	})
	if root.Type == tokens.AccessToken && len(services) == 1 {
		return services[0]
	}
	root.Key = sessionmgr.Key{User: grant.Key.User}
	return grant
}
