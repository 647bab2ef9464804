package cli

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// selectorFlags maps each selector but expires_at to its flag's help.
func selectorFlags() map[string]string {
	return map[string]string{ //nolint:gosec // These are help texts.
		"audit-id":        "the token with this `id`",
		"audit-chain-id":  "the tokens whose root has this `id`",
		"lineage-id":      "the token with this `id`, and its descendants",
		"user-id":         "the tokens of this `user`, as trustor or trustee too",
		"domain-id":       "the tokens of this `domain`'s users and projects",
		"project-id":      "the tokens of this `project`",
		"role-id":         "the tokens that assert this `role`",
		"group-id":        "the tokens that assert this `group`",
		"trust-id":        "the tokens of the exchange whose grant has this `id`",
		"consumer-id":     "the tokens of this `client`",
		"access-token-id": "the tokens of the grant with this `id`",
		"permission":      "the tokens with this `scope`, audience or type of authorization details",
		"token-type":      "the tokens of this `type`: authorization_code, access_token or refresh_token",
		"session-id":      "the tokens tied to the login with this `sid`",
	}
}

func revocationsCommand() *cobra.Command {
	return group("revocations", "List and record revocation events",
		command{
			use: "list", short: "List the events that are not yet purged, oldest first", example: "tenure revocations list --limit 0",
			flags: pageFlags,
			run:   func(c *invocation) error { return eventTable().list(c, "/revocations", nil) },
		}.build(),
		command{
			use: "create", short: "Revoke the tokens that match all the given selectors",
			example: "tenure revocations create --project-id docs --role-id editor --dry-run\ntenure revocations create --consumer-id wiki --issued-before 2h",
			flags: func(f *pflag.FlagSet) {
				for name, usage := range selectorFlags() {
					f.String(name, "", usage)
				}
				f.String("expires-at", "", "the tokens that expire at exactly this `time`")
				f.String("issued-before", "", "spare the tokens issued since this `time`, or since this long ago")
				dryRunFlag(f)
			},
			run: recordEvent,
		}.build(),
	)
}

func recordEvent(c *invocation) error {
	body := object{}
	for name, values := range c.query(slices.Collect(maps.Keys(selectorFlags()))...) {
		body[name] = values[0]
	}
	if err := cmp.Or(c.setTime(body, "expires-at", ahead), c.setTime(body, "issued-before", ago)); err != nil {
		return err
	}
	if c.on("dry-run") {
		return c.dryRun(body)
	}
	return show(c, http.MethodPost, "/revocations", body, func(c *invocation, e revocation.Event) {
		eventTable().print(c, []revocation.Event{e})
	})
}

func eventTable() table[revocation.Event] {
	return table[revocation.Event]{"ID,REVOKED AT,ISSUED BEFORE,SELECTORS", "No revocation events.", func(e revocation.Event) []string {
		return []string{strconv.FormatUint(e.ID, 10), when(e.RevokedAt), when(e.IssuedBefore), selectorsOf(e.Selectors)}
	}}
}

func selectorsOf(s revocation.Selectors) string {
	var values map[string]string
	data, _ := json.Marshal(s) // They came from JSON, and all are strings there.
	_ = json.Unmarshal(data, &values)
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(values)) {
		pairs = append(pairs, name+"="+values[name])
	}
	return strings.Join(pairs, " ")
}

func dryRunFlag(f *pflag.FlagSet) { f.Bool("dry-run", false, "say what would end, and end nothing") }

// dryRun prints what an event would end.
func (c *invocation) dryRun(event any) error {
	return show(c, http.MethodPost, "/revocations?dry_run=true", event, func(c *invocation, impact sessionmgr.Impact) {
		var rows [][]string
		for _, login := range impact.Logins {
			rows = append(rows, []string{"login", login.SessionKey, login.SID})
		}
		for _, key := range impact.ClientSessions {
			rows = append(rows, []string{"client session", key.String(), ""})
		}
		for _, key := range impact.Grants {
			rows = append(rows, []string{"grant", key.String(), ""})
		}
		for _, t := range impact.Tokens {
			rows = append(rows, []string{strings.ReplaceAll(string(t.Type), "_", " "), t.SessionKey, t.ID})
		}
		table[[]string]{"WOULD END,SESSION KEY,ID", "Nothing that is stored would end.", slices.Clone[[]string]}.print(c, rows)
		c.say("Nothing was revoked. JWTs that match would end too, but are not stored.")
		if impact.Partial {
			c.say("Only the first %s were examined.", count(impact.Users, "user"))
		}
	})
}
