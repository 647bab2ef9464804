package cli

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tenure-oidc/tenure/internal/admin"
)

func offboardCommand() *cobra.Command {
	return command{
		use: "offboard USER", short: "Disable someone who leaves, take away their groups, roles and credentials, and list what ended",
		example: "tenure users offboard diana --dry-run\ntenure users offboard diana", flags: dryRunFlag,
		run: func(c *invocation) error {
			return show(c, http.MethodPost, path("/users/%s/offboard", c.args...)+"?"+c.query("dry-run").Encode(), nil, printOffboarding)
		},
	}.build()
}

func printOffboarding(c *invocation, o admin.Offboarding) {
	var rows [][]string
	add := func(kind string, names ...string) {
		for _, name := range names {
			rows = append(rows, []string{kind, name})
		}
	}
	for _, login := range o.Logins {
		add("sign-in", cmp.Or(login.Device, "a browser")+", since "+when(login.AuthnTime))
	}
	for _, app := range o.Apps {
		add("app session", app.Client+only(app.Offline, ", with offline access")+only(!app.BackchannelLogout, " (no back-channel logout)"))
	}
	add("local group", o.Groups...)
	for _, role := range o.Roles {
		add("role", role.Name+" in "+role.Project)
	}
	add("allowed by name", o.AllowedAt...)
	add("owner of", o.OwnerOf...)
	add("access request", o.Requests...)
	for _, credential := range o.Credentials {
		add("credential", credential.Name+" ("+credential.ID+")")
	}
	header, outcome := "ENDED,WHICH", "The user %s is offboarded. Their account stays, disabled."
	if o.DryRun {
		header, outcome = "WOULD END,WHICH", "Nothing has changed. Without --dry-run, the user %s is also disabled."
	}
	table[[]string]{header, "The user has no sessions, local groups, roles or credentials.", slices.Clone[[]string]}.print(c, rows)
	c.say(outcome, o.User)
	for _, sentence := range o.Remaining {
		c.say("%s", sentence)
	}
	if o.LastAdmin {
		c.warnOfLastAdmin(o.User)
	}
}
