package cli

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

const aboutKeys = "In place of the arguments, give one session key such as 'diana;;wiki', or the flags\n--user, --client and --grant."

func sessionsCommand() *cobra.Command {
	return group("sessions", "See and revoke sessions",
		command{
			use: "list [USER] [CLIENT]", short: "List a user's logins and grants, or all sessions at a client", long: aboutKeys,
			example: "tenure sessions list diana\ntenure sessions list --client wiki",
			flags:   func(f *pflag.FlagSet) { keyFlags(f); pageFlags(f) },
			run:     listSessions,
		}.build(),
		command{
			use: "revoke [USER] [CLIENT] [GRANT]", short: "End a user's sessions, one client session, or one grant",
			long: "Offline grants end too. The user can sign in again, which revives nothing.\n" + aboutKeys,
			example: `tenure sessions revoke diana                     everything of diana's
tenure sessions revoke diana wiki --dry-run      what would end at one client
tenure sessions revoke 'diana;;wiki;;85544c9c'   one grant
tenure sessions revoke --client wiki --all-users`,
			flags: func(f *pflag.FlagSet) {
				keyFlags(f)
				dryRunFlag(f)
				f.Bool("all-users", false, "end every user's session at --client")
			},
			run: revokeSessions,
		}.build(),
		change("sign-out USER SID", "End one login, but not its offline grants", "tenure sessions sign-out diana 5f0c2d1e",
			http.MethodDelete, "/users/%s/logins/%s", "Signed %s out of the login %s."),
		command{
			use: "terms [USER] [CLIENT] [GRANT]", short: "Replace a grant's time bounds and usage rules",
			long:    "What is left out is cleared.\n" + aboutKeys,
			example: "tenure sessions terms 'diana;;wiki;;85544c9c' --expires-at 7d\n" + `echo 'usage_rules: {access_token: {expires_in: 60}}' | tenure sessions terms diana wiki 85544c9c -f -`,
			flags: func(f *pflag.FlagSet) {
				keyFlags(f)
				f.String("not-before", "", "the `time` when the grant starts, or how long from now")
				f.String("expires-at", "", "the `time` when the grant ends, or how long from now")
				f.StringP("file", "f", "", "a YAML or JSON `file` with usage_rules, or - for standard input")
			},
			run: setTerms,
		}.build(),
	)
}

func keyFlags(f *pflag.FlagSet) {
	f.String("user", "", "the `user`")
	f.String("client", "", "the `client`")
	f.String("grant", "", "the grant's `id`")
}

// key returns the session key that the arguments and flags spell. It may lack the user.
func (c *invocation) key() (sessionmgr.Key, error) {
	key := sessionmgr.Key{User: c.arg(0), Client: c.arg(1), Grant: c.arg(2)}
	if packed, err := sessionmgr.ParseKey(c.arg(0)); err == nil && len(c.args) == 1 && packed.Client != "" {
		key = packed
	}
	for name, part := range map[string]*string{"user": &key.User, "client": &key.Client, "grant": &key.Grant} {
		if c.flag(name) != "" && *part != "" {
			return key, c.usage("the %s is given twice", name)
		}
		*part = cmp.Or(*part, c.flag(name))
	}
	if key.Grant != "" && (key.User == "" || key.Client == "") {
		return key, c.usage("a grant needs its user and its client")
	}
	return key, nil
}

func sessionPath(key sessionmgr.Key) string {
	switch {
	case key.User == "":
		return path("/clients/%s/sessions", key.Client)
	case key.Client == "":
		return path("/users/%s/sessions", key.User)
	case key.Grant == "":
		return path("/users/%s/sessions/%s", key.User, key.Client)
	}
	return path("/users/%s/sessions/%s/%s", key.User, key.Client, key.Grant)
}

func listSessions(c *invocation) error {
	key, err := c.key()
	switch {
	case err != nil:
		return err
	case key == sessionmgr.Key{}:
		return c.usage("name a user, or a client with --client")
	case key.User == "":
		return sessionTable().list(c, sessionPath(key), nil)
	case key.Grant != "":
		return show(c, http.MethodGet, sessionPath(key), nil, func(c *invocation, g grants.Grant) { grantTable().print(c, []grants.Grant{g}) })
	case key.Client != "":
		return show(c, http.MethodGet, sessionPath(key), nil, func(c *invocation, s sessionmgr.ClientSession) { grantTable().print(c, s.Grants) })
	}
	return show(c, http.MethodGet, sessionPath(key), nil, func(c *invocation, tree sessionmgr.UserSession) {
		var all []grants.Grant
		for _, s := range tree.ClientSessions {
			all = append(all, s.Grants...)
		}
		loginTable().print(c, tree.AuthenticationEvents)
		c.say("")
		grantTable().print(c, all)
	})
}

func loginTable() table[grants.AuthenticationEvent] {
	return table[grants.AuthenticationEvent]{"LOGIN (SID),STATE,SINCE,UNTIL,METHODS,ADDRESS,DEVICE", "No logins.", func(e grants.AuthenticationEvent) []string {
		return []string{e.SID, stateOf(e.State), when(e.AuthnTime), when(e.ValidUntil), cmp.Or(e.Upstream, commas(e.Methods)), e.Address, e.Device}
	}}
}

func grantTable() table[grants.Grant] {
	return table[grants.Grant]{"GRANT (SESSION KEY),STATE,ISSUED,LAST USED,EXPIRES,SCOPE", "No grants.", func(g grants.Grant) []string {
		return []string{g.SessionKey, stateOf(g.State), when(g.IssuedAt), when(g.LastUsed), when(g.ExpiresAt), strings.Join(g.Scope, " ")}
	}}
}

func sessionTable() table[sessionmgr.ClientSession] {
	return table[sessionmgr.ClientSession]{"USER,STATE,ACTIVE,LAST USED", "No sessions.", func(s sessionmgr.ClientSession) []string {
		var active int
		var lastUsed string
		for _, g := range s.Grants {
			if lastUsed = max(lastUsed, when(g.LastUsed)); g.Active {
				active++
			}
		}
		return []string{s.SessionKey.User, stateOf(s.State), count(active, "grant"), lastUsed}
	}}
}

func revokeSessions(c *invocation) error {
	key, err := c.key()
	switch {
	case err != nil:
		return err
	case c.on("all-users") && (key.User != "" || key.Client == ""):
		return c.usage("--all-users goes with --client, and with no user")
	case !c.on("all-users") && key.User == "":
		return c.usage("name a user or, to end everyone's session at a client, give --client and --all-users")
	case c.on("dry-run"):
		return c.dryRun(key.Selectors())
	case key.User == "":
		return c.change(http.MethodDelete, sessionPath(key), nil, "Revoked every session at %s.", key.Client)
	case key.Client == "":
		return c.change(http.MethodDelete, sessionPath(key), nil, "Revoked every session of %s.", key.User)
	case key.Grant == "":
		return c.change(http.MethodDelete, sessionPath(key), nil, "Revoked the session of %s at %s.", key.User, key.Client)
	}
	return c.change(http.MethodDelete, sessionPath(key), nil, "Revoked the grant %s.", key.String())
}

func setTerms(c *invocation) error {
	key, err := c.key()
	if err != nil {
		return err
	}
	if key.Grant == "" {
		return c.usage("name a grant: 'tenure sessions list USER' shows their keys")
	}
	body, err := c.body()
	if err == nil {
		err = cmp.Or(c.setTime(body, "not-before", ahead), c.setTime(body, "expires-at", ahead))
	}
	if err != nil {
		return err
	}
	return c.change(http.MethodPut, sessionPath(key)+"/terms", body, "Set the terms of %s.", key.String())
}
