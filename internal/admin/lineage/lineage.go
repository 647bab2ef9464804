// Package lineage turns a user's sessions into the tree that the console and
// the command draw:
//
//	user
//	├─ login
//	└─ client session
//	   └─ grant
//	      └─ code
//	         └─ refresh token
//	            ├─ access token     inferred: a JWT that was exchanged
//	            │  └─ access token  of another client
//	            └─ rotations        many, folded into one node
//	               └─ refresh token
//
// A token is below the one that it was minted from, whichever grant it is of.
package lineage

import (
	"iter"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// A Kind is what a node stands for.
type Kind string

// The kinds of node.
const (
	User      Kind = "user"
	Login     Kind = "login"
	Client    Kind = "client"
	Grant     Kind = "grant"
	Token     Kind = "token"
	Rotations Kind = "rotations" // a run of spent refresh tokens
)

// A Node is one thing in a user's tree.
type Node struct {
	Kind Kind `json:"kind"`
	// ID is a user's id, a sid, a client's id, a grant's id or a token's id. For
	// Rotations it is the first token's, so that they can be revoked as a token is.
	ID string `json:"id"`
	// Key is the level that the node is or lies in. For an inferred token whose
	// grant is not known, it has only the user.
	Key  sessionmgr.Key `json:"session_key"`
	Type tokens.Type    `json:"type,omitempty"`
	// State is nil where it is not known: for Rotations and inferred tokens.
	*grants.State
	// Inferred marks a token that is not stored, and known only from a descendant's path.
	Inferred bool `json:"inferred,omitempty"`
	// Exchanged marks a token that Key.Client got in exchange for its parent.
	Exchanged bool `json:"exchanged,omitempty"`
	// Unstored says that JWTs, which are not listed, branch off here.
	Unstored bool `json:"unstored,omitempty"`
	// Count is how many tokens Rotations stands for, or how many a Grant does not list.
	Count int `json:"count,omitempty"`
	// Elsewhere is the id of a Grant's token, if that is drawn below the token it was exchanged for.
	Elsewhere string  `json:"elsewhere,omitempty"`
	Children  []*Node `json:"children,omitempty"`

	// The one that fits the kind is set, unless the token is inferred.
	Login   *grants.AuthenticationEvent `json:"-"`
	Session *sessionmgr.ClientSession   `json:"-"`
	Grant   *grants.Grant               `json:"-"`
	Token   *grants.Token               `json:"-"`

	at tokens.Segment // a token's place, or that of the first of Rotations
}

// All yields the node and everything below it, parents first.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	if !yield(n) {
		return false
	}
	for _, child := range n.Children {
		if !child.walk(yield) {
			return false
		}
	}
	return true
}

// Build returns the tree of a user's sessions. Only the rotations that are no
// longer stored are folded: see Node.Fold.
func Build(session sessionmgr.UserSession) *Node {
	root := &Node{
		Kind: User, ID: session.UserID, Key: session.SessionKey,
		State: &grants.State{Active: !session.Revoked, Revoked: session.Revoked},
	}
	for i := range session.AuthenticationEvents {
		login := &session.AuthenticationEvents[i]
		root.add(&Node{Kind: Login, ID: login.SID, Key: root.Key, State: &login.State, Login: login})
	}
	var grantNodes []*Node
	for i := range session.ClientSessions {
		s := &session.ClientSessions[i]
		client := root.add(&Node{Kind: Client, ID: s.ClientID, Key: s.SessionKey, State: &s.State, Session: s})
		for j := range s.Grants {
			g, key := &s.Grants[j], s.SessionKey
			key.Grant = g.ID
			grantNodes = append(grantNodes, client.add(&Node{Kind: Grant, ID: g.ID, Key: key, State: &g.State, Count: g.Omitted, Grant: g}))
		}
	}
	nest(grantNodes)
	return root
}

func (n *Node) add(child *Node) *Node {
	n.Children = append(n.Children, child)
	return child
}
