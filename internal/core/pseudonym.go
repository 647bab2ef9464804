package core

import (
	"encoding/base64"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
)

// Pseudonym returns what a client knows a user's public sub or a login's sid as. Each
// sector of pairwise clients has its own (OpenID Connect Core §8.1), so that
// neither lets two sectors correlate a user.
func (c *Core) Pseudonym(client *directory.Client, id string) string {
	if client == nil || client.SubjectType != config.SubjectPairwise {
		return id
	}
	// Neither part can hold a NUL.
	return base64.RawURLEncoding.EncodeToString(c.Keys.MAC("pairwise", []byte(client.SectorIdentifier+"\x00"+id)))
}
