//go:build linux && (amd64 || arm64) && !nolibcrypto

package libcrypto

import (
	"fmt"

	"github.com/ebitengine/purego"
)

func open() (*Library, error) {
	handle, err := purego.Dlopen("libcrypto.so.3", purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return nil, err
	}
	l := new(Library)
	for name, function := range map[string]any{
		"OpenSSL_version":                  &l.version,
		"d2i_AutoPrivateKey":               &l.parseKey,
		"EVP_PKEY_get_size":                &l.signatureSize,
		"EVP_PKEY_free":                    &l.freeKey,
		"EVP_PKEY_CTX_new":                 &l.newContext,
		"EVP_PKEY_CTX_free":                &l.freeContext,
		"EVP_PKEY_sign_init":               &l.initSigning,
		"EVP_sha256":                       &l.sha256,
		"EVP_PKEY_CTX_set_signature_md":    &l.setDigest,
		"EVP_PKEY_CTX_set_rsa_padding":     &l.setPadding,
		"EVP_PKEY_CTX_set_rsa_pss_saltlen": &l.setSaltLength,
		"EVP_PKEY_sign":                    &l.sign,
	} {
		address, err := purego.Dlsym(handle, name)
		if err != nil {
			return nil, fmt.Errorf("libcrypto.so.3 lacks %s: %w", name, err)
		}
		purego.RegisterFunc(function, address)
	}
	return l, nil
}
