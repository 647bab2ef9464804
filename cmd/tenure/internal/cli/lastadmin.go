package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

const lastAdminFlag = "last-admin"

// offerLastAdmin gives the flag to those of a group's commands that can remove an admin.
func offerLastAdmin(group *cobra.Command) {
	removing := map[string][]string{
		"users": {"update", "disable", "delete", "offboard", "unlink"}, "groups": {"remove"}, "domains": {"disable"},
	}
	for _, cmd := range group.Commands() {
		if slices.Contains(removing[group.Name()], cmd.Name()) {
			cmd.Flags().Bool(lastAdminFlag, false, "go ahead even if this leaves the console without an admin")
		}
	}
}

// insisting passes that flag on in the target of a request.
func (c *invocation) insisting(target string) string {
	switch {
	case !c.on(lastAdminFlag):
		return target
	case strings.Contains(target, "?"):
		return target + "&last_admin=true"
	}
	return target + "?last_admin=true"
}
