package keys

import (
	"crypto"
	"crypto/rsa"
	"fmt"
	"io"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/keys/libcrypto"
)

// A backend is the code that makes signatures.
type backend struct {
	name   string
	signer func(private crypto.Signer) (crypto.Signer, error)
}

// chooseBackend follows the setting keys.signer.
func chooseBackend(setting string) (backend, error) {
	builtIn := backend{"Go", func(private crypto.Signer) (crypto.Signer, error) { return private, nil }}
	if setting == config.SignerGo {
		return builtIn, nil
	}
	lib, err := libcrypto.Load()
	if err == nil {
		return backend{"libcrypto (" + lib.Version() + ")", lib.Signer}, nil
	}
	if setting == config.SignerLibcrypto {
		return backend{}, fmt.Errorf("keys.signer asks for libcrypto: %w", err)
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
