package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenure-oidc/tenure/internal/events/audit"
)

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
			run: func(c *invocation) error {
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
