package keys

import (
	"crypto"
	"crypto/rsa"
	"fmt"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/keys/libcrypto"
)

// An rsaBackend is an implementation of RSA signing.
type rsaBackend struct {
	name   string
	signer func(*rsa.PrivateKey) (crypto.Signer, error)
}

// chooseRSA follows the setting keys.rsa_signer.
func chooseRSA(setting string) (rsaBackend, error) {
	builtIn := rsaBackend{"Go", func(key *rsa.PrivateKey) (crypto.Signer, error) { return key, nil }}
	if setting == config.SignerGo {
		return builtIn, nil
	}
	lib, err := libcrypto.Load()
	if err == nil {
		return rsaBackend{"libcrypto (" + lib.Version() + ")", lib.Signer}, nil
	}
	if setting == config.SignerLibcrypto {
		return rsaBackend{}, fmt.Errorf("keys.rsa_signer asks for libcrypto: %w", err)
	}
	builtIn.name += " (" + err.Error() + ")"
	return builtIn, nil
}
