package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

const keepAdminFlag = "keep-admin"

// offerKeepAdmin gives the flag to those of a group's commands that can remove an admin.
func offerKeepAdmin(group *cobra.Command) {
	removing := map[string][]string{
		"users": {"update", "disable", "delete", "offboard", "unlink"}, "groups": {"remove"}, "domains": {"disable"},
	}
	for _, cmd := range group.Commands() {
		if slices.Contains(removing[group.Name()], cmd.Name()) {
			cmd.Flags().Bool(keepAdminFlag, false, "refuse to leave the console without an admin (default: true at a terminal)")
		}
	}
}

// keepingAdmin asks for the guard in the target of a request. A script goes ahead unless it gives the flag.
func (c *invocation) keepingAdmin(target string) string {
	flag := c.cmd.Flags().Lookup(keepAdminFlag)
	switch {
	case flag == nil, flag.Changed && !c.on(keepAdminFlag), !flag.Changed && !c.atTerminal():
		return target
	case strings.Contains(target, "?"):
		return target + "&keep_admin=true"
	}
	return target + "?keep_admin=true"
}
