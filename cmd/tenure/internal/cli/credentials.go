package cli

import (
	"cmp"
	"net/http"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenure-oidc/tenure/internal/admin"
)

func credentialsCommand() *cobra.Command {
	return group("credentials", "Manage users' application credentials",
		command{
			use: "list USER", short: "List a user's application credentials", example: "tenure credentials list diana",
			run: func(c *invocation) error {
				return table[admin.Credential]{"CLIENT ID,NAME,PROJECT,ROLES,CREATED,EXPIRES", "No credentials.", func(cr admin.Credential) []string {
					return []string{cr.ID, cr.Name, cr.Project, commas(cr.Roles), when(cr.CreatedAt), cmp.Or(when(cr.ExpiresAt), "never")}
				}}.whole(c, http.MethodGet, path("/users/%s/credentials", c.args...))
			},
		}.build(),
		command{
			use: "create USER NAME", short: "Make a credential with some of a user's roles, and show its secret once",
			example: "tenure credentials create diana backup --project docs --role editor --expires-at 90d",
			flags: func(f *pflag.FlagSet) {
				fields{f}.text("project", "project", "the `project`")
				fields{f}.list("role", "roles", "a `role` that the user holds there")
				f.String("expires-at", "", "the `time` when it ends, or how long from now")
			},
			run: createCredential,
		}.build(),
		change("delete USER ID", "Delete a credential, which ends its tokens", "tenure credentials delete diana CLIENT-ID",
			http.MethodDelete, "/users/%s/credentials/%s", "Deleted the credential %[2]s of %[1]s."),
	)
}

func createCredential(c *invocation) error {
	if c.flag("project") == "" {
		return c.usage("give --project")
	}
	body, err := c.body()
	if err != nil {
		return err
	}
	body["name"] = c.args[1]
	if err := c.setTime(body, "expires-at", ahead); err != nil {
		return err
	}
	return show(c, http.MethodPost, path("/users/%s/credentials", c.args[0]), body, func(c *invocation, cr admin.Credential) {
		c.details("Client ID", cr.ID, "Secret", cr.Secret, "Project", cr.Project, "Roles", commas(cr.Roles), "Expires", when(cr.ExpiresAt))
		c.say(shownOnce)
	})
}
