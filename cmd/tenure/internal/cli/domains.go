package cli

import (
	"net/http"

	"github.com/spf13/cobra"

	"github.com/tenure-oidc/tenure/internal/admin"
)

func domainsCommand() *cobra.Command {
	return group("domains", "List, disable and enable domains", append(toggles("domain", "corp", "the tokens of its users and projects"),
		command{
			use: "list", short: "List the domain of local users and those of the upstreams", example: "tenure domains list",
			run: func(c *invocation) error {
				return table[admin.Domain]{header: "DOMAIN,STATUS", row: func(d admin.Domain) []string {
					return []string{d.ID, statusOf(d.Disabled)}
				}}.whole(c, http.MethodGet, "/domains")
			},
		}.build(),
	)...)
}
