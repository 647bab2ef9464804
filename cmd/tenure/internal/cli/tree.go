package cli

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/tenure-oidc/tenure/internal/admin/lineage"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

func (c *invocation) tree(user string) (*lineage.Node, error) {
	session, err := fetch[sessionmgr.UserSession](c, http.MethodGet, sessionPath(sessionmgr.Key{User: user}), nil)
	return lineage.Build(session), err
}

func drawTree(c *invocation) error {
	key, err := c.key()
	if err != nil {
		return err
	}
	if key.User == "" {
		return c.usage("name a user")
	}
	root, err := c.tree(key.User)
	if err != nil {
		return err
	}
	key.User = root.Key.User // It may have been named by an address.
	if !c.on("unfold") {
		root.Fold()
	}
	for n := range root.All() {
		if n.Key != key || n.Type != "" {
			continue
		}
		if c.on("json") {
			return c.printJSON(n)
		}
		c.draw(n, "", "")
		return nil
	}
	return exitError{errors.New(plain("there is no session " + key.String())), exitNotFound}
}

// draw prints a node after first, and the lines below it after rest.
func (c *invocation) draw(n *lineage.Node, first, rest string) {
	parts := slices.DeleteFunc(label(n), func(part string) bool { return part == "" })
	c.say("%s%s", first, strings.Join(parts, "  "))
	notes := notesOf(n)
	lines := len(notes) + len(n.Children)
	branch := func() (string, string) {
		if lines--; lines == 0 {
			return rest + "└─ ", rest + "   "
		}
		return rest + "├─ ", rest + "│  "
	}
	for _, note := range notes {
		first, _ := branch()
		c.say("%s(%s)", first, note)
	}
	for _, child := range n.Children {
		first, rest := branch()
		c.draw(child, first, rest)
	}
}

func label(n *lineage.Node) []string {
	name, state := string(n.Kind)+" "+n.ID, ""
	if n.State != nil {
		state = stateOf(*n.State) + only(!n.Active, ": "+n.Reason.Error())
	}
	switch n.Kind {
	case lineage.User:
		return []string{name, only(n.Revoked, "revoked")}
	case lineage.Login:
		return []string{name, state, "since " + when(n.Login.AuthnTime), n.Login.Device}
	case lineage.Client:
		return []string{name, state}
	case lineage.Grant:
		return []string{name, state, "[" + strings.Join(n.Grant.Scope, " ") + "]"}
	case lineage.Rotations:
		return []string{count(n.Count, "rotation") + " from " + n.ID}
	}
	name = strings.ReplaceAll(string(n.Type), "_", " ") + " " + n.ID
	if n.Inferred {
		return []string{name, "not stored"}
	}
	return []string{name + only(n.Exchanged, " for "+n.Key.Client), state + only(n.Active, " until "+when(n.Token.ExpiresAt))}
}

// notesOf says what is below a node, but not drawn there.
func notesOf(n *lineage.Node) (notes []string) {
	if n.Unstored {
		notes = append(notes, "JWTs, not stored")
	}
	if n.Kind == lineage.Grant && n.Count > 0 {
		notes = append(notes, count(n.Count, "more access token"))
	}
	if n.Elsewhere != "" {
		notes = append(notes, n.Elsewhere+" is below the token it was exchanged for")
	}
	return notes
}
