package config

import (
	"context"
	"crypto/rand"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"strings"
	"text/template"

	"github.com/tenure-oidc/tenure/internal/identity/password"
)

//go:embed starter.yaml
var starter string

// WriteStarter writes settings with fresh secrets to a new file that only its
// owner can read. It returns the password of the user admin.
func WriteStarter(ctx context.Context, path string) (adminPassword string, err error) {
	adminPassword = strings.ToLower(rand.Text())
	hash, err := password.NewHasher().Hash(ctx, adminPassword)
	if err != nil {
		return "", err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600) //nolint:gosec // The operator names the file.
	if errors.Is(err, os.ErrExist) {
		return "", fmt.Errorf("%s exists already: move it away, or name another file with --config", path)
	}
	if err != nil {
		return "", err
	}
	secret := func() string { return rand.Text() + rand.Text() }
	values := struct{ Secret, AdminToken, ClientSecret, PasswordHash string }{secret(), secret(), secret(), hash}
	err = template.Must(template.New("starter").Parse(starter)).Execute(file, values)
	if err = errors.Join(err, file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(path))
	}
	return adminPassword, nil
}
