package config_test

import (
	"strings"
	"testing"
)

// The default role is the greatest, so a role that cannot be read must never fall back on it.
func TestUnclearRoleOfATokenIsAMistake(t *testing.T) {
	t.Setenv("EMPTY", "")
	const start = "issuer: http://localhost:9400\nsecret: a-master-secret-of-32-bytes-or-more\n" +
		"admin:\n  tokens:\n    - name: desk\n      token: a-helpdesk-token-of-32-bytes-or-more\n      "
	for _, role := range []string{
		"role: help-desk", "role: Helpdesk", "role: owner", `role: ""`, "role:", "role: ${EMPTY}", "role: admin\n      read_only: true",
	} {
		if found := mistakes(t, start+role); len(found) != 1 || !strings.Contains(found[0].String(), "admin.tokens[0].role") {
			t.Errorf("%s: got %v", role, found)
		}
	}
}
