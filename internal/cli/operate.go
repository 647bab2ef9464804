package cli

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenure-oidc/tenure/internal/audit"
	"github.com/tenure-oidc/tenure/internal/delivery"
	"github.com/tenure-oidc/tenure/internal/keys"
)

func keysCommand() *cobra.Command {
	published := table[keys.Info]{header: "KID,ALG,STATE,PUBLISHED,UNTIL", row: func(k keys.Info) []string {
		return []string{k.ID, k.Alg, string(k.State), when(k.PublishedAt), when(k.Until)}
	}}
	return group("keys", "List, rotate and withdraw signing keys",
		command{
			use: "list", short: "List the published keys", example: "tenure keys list",
			run: func(c *call) error { return published.whole(c, http.MethodGet, "/keys") },
		}.build(),
		command{
			use: "rotate", short: "Sign with the next keys from now on; the old ones still verify", example: "tenure keys rotate",
			run: func(c *call) error { return published.whole(c, http.MethodPost, "/keys/rotate") },
		}.build(),
		change("withdraw KID", "Remove a compromised key, so that nothing it signed is accepted", "tenure keys withdraw 1372f3415f129f94",
			http.MethodDelete, "/keys/%s", "Withdrew the key %s."),
	)
}

func auditCommand() *cobra.Command {
	return group("audit", "Read the audit history",
		command{
			use: "list", short: "List audit events, newest first; with --json, in CADF",
			example: "tenure audit list --user diana\ntenure audit list --client wiki --action revoke",
			flags: func(f *pflag.FlagSet) {
				f.String("user", "", "only those about this `user`")
				f.String("client", "", "only those about this `client`")
				f.String("audit-id", "", "only those about the token with this `id`")
				f.String("action", "", "only those with this `action`, such as authenticate/login")
				pageFlags(f)
			},
			run: func(c *call) error {
				return table[audit.Record]{"TIME,ACTION,TARGET,BY,FROM,NOTE", "No audit events.", auditRow}.
					list(c, "/audit", c.query("user", "client", "audit-id", "action"))
			},
		}.build(),
	)
}

func auditRow(r audit.Record) []string {
	words := func(parts ...string) string { return strings.TrimSpace(strings.Join(parts, " ")) }
	return []string{
		when(r.Time), string(r.Action) + only(r.Failed, " (failed)"), words(r.Kind, r.Target, r.AuditID),
		words(slices.Compact([]string{r.Initiator.Kind, r.Initiator.ID})...), r.Initiator.Address, r.Reason,
	}
}

func deliveriesCommand() *cobra.Command {
	return group("deliveries", "See and retry failed logout tokens and webhooks",
		command{
			use: "list", short: "List the deliveries whose last attempt failed, newest first", example: "tenure deliveries list", flags: pageFlags,
			run: func(c *call) error {
				return table[delivery.Delivery]{"DELIVERY,KIND,TO,USER,ATTEMPTS,NEXT ATTEMPT,ERROR", "No failed deliveries.", func(d delivery.Delivery) []string {
					return []string{d.ID, string(d.Kind), d.Target, d.User, strconv.Itoa(d.Attempts), cmp.Or(when(d.NextAttempt), "given up"), d.LastError}
				}}.list(c, "/deliveries", nil)
			},
		}.build(),
		change("retry DELIVERY", "Try a delivery again now", "tenure deliveries retry 9d594222dfd77be4",
			http.MethodPost, "/deliveries/%s/retry", "The delivery %s is due now."),
	)
}
