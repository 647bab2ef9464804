package directory

import (
	"strings"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/password"
)

// ChoosablePassword reports why a person may not choose a password for this user.
func ChoosablePassword(u config.User, plain string) error {
	mailbox, _, _ := strings.Cut(u.Email, "@")
	return password.Choosable(plain, u.ID, u.Email, mailbox, u.Name, strings.ReplaceAll(u.Name, " ", ""), u.Profile[config.UsernameClaim])
}
