package cli

import (
	"errors"
	"net/http"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

const aboutTokens = "Without TOKEN, or with -, it is read from standard input, and so stays out of the\nshell's history. The flag --token is something else: the admin's own token."

func tokensCommand() *cobra.Command {
	return group("tokens", "Look up, trace and revoke tokens",
		command{
			use: "lookup [TOKEN]", short: "Say whose a token is, and why it is or is not valid", long: aboutTokens,
			example: "tenure tokens lookup < token.txt\ntenure tokens lookup \"$TOKEN\" --json | jq .active",
			run: func(c *invocation) error {
				token, err := c.token()
				if err != nil {
					return err
				}
				return show(c, http.MethodPost, "/tokens/lookup", object{"token": token}, printLookup)
			},
		}.build(),
		command{
			use: "tree [USER] [CLIENT] [GRANT]", short: "Draw the lineage of a user's tokens, each with its state and the reason",
			long:    "A token is drawn below the one that it was minted from, even across clients.\n" + aboutKeys,
			example: "tenure tokens tree diana\ntenure tokens tree diana wiki --unfold\ntenure tokens tree client:search      a client that acts for itself",
			flags: func(f *pflag.FlagSet) {
				keyFlags(f)
				f.Bool("unfold", false, "draw every rotation that is still stored")
			},
			run: drawTree,
		}.build(),
		command{
			use: "revoke [TOKEN]", short: "Revoke one token, or all that descends from it too", long: aboutTokens,
			example: "tenure tokens revoke --recursive < token.txt\ntenure tokens revoke --user diana --id k7c2.1 --recursive --dry-run",
			flags: func(f *pflag.FlagSet) {
				f.BoolP("recursive", "r", false, "revoke its descendants too, across grants and clients")
				f.String("id", "", "the token's `id`, as 'tenure tokens tree' shows it, in place of the token")
				f.String("user", "", "with --id: the token's `user`")
				f.String("session-key", "", "with --id: the `key` of the token's grant, which a JWT's id needs")
				dryRunFlag(f)
			},
			run: revokeToken,
		}.build(),
	)
}

// token returns the first argument, or reads it.
func (c *invocation) token() (string, error) {
	if token := c.arg(0); token != "" && token != "-" {
		return token, nil
	}
	return c.secret("token")
}

func printLookup(c *invocation, l admin.Lookup) {
	state := "active"
	if !l.Active {
		state = string(l.Reason) + " (" + l.Detail + ")"
	}
	t := l.Token
	if t == nil {
		c.details("State", state)
		return
	}
	var actors []string
	for actor := t.Actor; actor != nil; actor = actor.Prior {
		actors = append(actors, actor.Subject)
	}
	c.details("State", state, "Type", string(t.Type), "ID", t.ID, "Based on", t.BasedOn, "Session key", l.SessionKey,
		"User", t.User, "Client", t.Client, "Actors", commas(actors), "Login", t.SID, "Scope", strings.Join(t.Scope, " "),
		"Audience", commas(t.Audience), "Groups", commas(t.Groups), "Roles", commas(t.Roles),
		"Issued", when(t.IssuedAt), "Expires", when(t.ExpiresAt))
}

func revokeToken(c *invocation) error {
	key, id, err := c.findToken()
	if err != nil {
		return err
	}
	recursive := c.on("recursive")
	if c.on("dry-run") {
		return c.dryRun(sessionmgr.TokenSelectors(key.User, id.id, recursive))
	}
	body, message := object{"session_key": key, "id": id.id}, "Revoked the token %s, but not its descendants."
	if id.value != "" { // This works even once the grant is gone.
		body = object{"token": id.value}
	}
	if body["recursive"] = recursive; recursive {
		message = "Revoked the token %s and its descendants."
	}
	return c.change(http.MethodPost, "/tokens/revoke", body, message, id.id)
}

// A namedToken has an id, and its value if that is how it was named.
type namedToken struct{ id, value string }

func (c *invocation) findToken() (key sessionmgr.Key, t namedToken, err error) {
	user, packed := c.flag("user"), c.flag("session-key")
	switch t.id = c.flag("id"); {
	case t.id == "" && user+packed == "":
		return c.findTokenByValue()
	case t.id == "" || len(c.args) > 0 || (user == "") == (packed == ""):
		return key, t, c.usage("give either the token, or --id with one of --user and --session-key")
	case packed != "":
		key, err = sessionmgr.ParseKey(packed)
		return key, t, err
	}
	root, err := c.tree(user)
	if err != nil {
		return key, t, err
	}
	for n := range root.All() {
		if n.Type != "" && n.ID == t.id {
			return n.Key, t, nil
		}
	}
	return key, t, exitError{errors.New(plain("no stored token of " + user + " has the id " + t.id + ": for a JWT, give --session-key")), exitNotFound}
}

func (c *invocation) findTokenByValue() (key sessionmgr.Key, t namedToken, err error) {
	if t.value, err = c.token(); err != nil {
		return key, t, err
	}
	found, err := fetch[admin.Lookup](c, http.MethodPost, "/tokens/lookup", object{"token": t.value})
	if err != nil {
		return key, t, err
	}
	if found.Token == nil {
		return key, t, exitError{errors.New(plain(found.Detail) + ": to revoke by a token's id, give --id and --user"), exitNotFound}
	}
	t.id = found.Token.ID
	key, err = sessionmgr.ParseKey(found.SessionKey)
	return key, t, err
}
