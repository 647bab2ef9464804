package keys

import (
	"crypto"
	"crypto/rsa"
	"fmt"
	"io"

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

// digestSizedSalt gives PSS the salt of RFC 7518 §3.5. Go-jose's cryptosigner
// asks for the longest that fits, which strict verifiers refuse.
type digestSizedSalt struct{ crypto.Signer }

func (s digestSizedSalt) Sign(random io.Reader, digest []byte, opts crypto.SignerOpts) ([]byte, error) {
	if _, ok := opts.(*rsa.PSSOptions); ok {
		opts = &rsa.PSSOptions{SaltLength: rsa.PSSSaltLengthEqualsHash, Hash: opts.HashFunc()}
	}
	return s.Signer.Sign(random, digest, opts)
}
