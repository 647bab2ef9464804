package cli

import (
	"net/http"

	"github.com/spf13/cobra"

	"github.com/tenure-oidc/tenure/internal/keys"
)

func keysCommand() *cobra.Command {
	published := table[keys.Info]{header: "KID,ALG,STATE,PUBLISHED,UNTIL", row: func(k keys.Info) []string {
		return []string{k.ID, k.Alg, string(k.State), when(k.PublishedAt), when(k.Until)}
	}}
	return group("keys", "List, rotate and withdraw signing keys",
		command{
			use: "list", short: "List the published keys", example: "tenure keys list",
			run: func(c *invocation) error { return published.whole(c, http.MethodGet, "/keys") },
		}.build(),
		command{
			use: "rotate", short: "Sign with the next keys from now on; the old ones still verify", example: "tenure keys rotate",
			run: func(c *invocation) error { return published.whole(c, http.MethodPost, "/keys/rotate") },
		}.build(),
		change("withdraw KID", "Remove a compromised key, so that nothing it signed is accepted", "tenure keys withdraw 1372f3415f129f94",
			http.MethodDelete, "/keys/%s", "Withdrew the key %s."),
	)
}
