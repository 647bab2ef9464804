package libcrypto

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"errors"
	"io"
	"runtime"
	"slices"
)

// From openssl/rsa.h.
const (
	paddingPKCS1 = 1
	paddingPSS   = 6
)

type signer struct {
	lib    *Library
	public crypto.PublicKey
	size   int // of a signature, at most
	// idle has one entry a processor. That also bounds the threads inside C.
	idle chan contexts
}

// contexts are two EVP_PKEY_CTX, which serve one call at a time. Only an RSA key has pss.
type contexts struct{ plain, pss uintptr }

// Signer stands in for an *rsa.PrivateKey or an *ecdsa.PrivateKey. It signs
// SHA-256 digests, with a PSS salt of the same length: what RS256, PS256 and
// ES256 need.
func (l *Library) Signer(key crypto.Signer) (crypto.Signer, error) {
	handle, err := l.importKey(key)
	if err != nil {
		return nil, err
	}
	defer l.freeKey(handle) // Each context holds a reference of its own.

	s := &signer{l, key.Public(), int(l.signatureSize(handle)), make(chan contexts, runtime.GOMAXPROCS(0))}
	runtime.AddCleanup(s, l.free, s.idle)
	for range cap(s.idle) {
		c := contexts{plain: l.newContext(handle, 0)}
		ok := s.size > 0 && l.prepare(c.plain)
		if _, isRSA := key.(*rsa.PrivateKey); isRSA && ok {
			c.pss = l.newContext(handle, 0)
			ok = l.setPadding(c.plain, paddingPKCS1) > 0 &&
				l.prepare(c.pss) && l.setPadding(c.pss, paddingPSS) > 0 && l.setSaltLength(c.pss, sha256.Size) > 0
		}
		if s.idle <- c; !ok {
			return nil, errors.New("libcrypto cannot sign SHA-256 digests with this key")
		}
	}
	return s, nil
}

func (l *Library) importKey(key crypto.Signer) (uintptr, error) {
	der, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return 0, err
	}
	// C moves the cursor to the end, which must still lie inside the allocation.
	der = slices.Grow(der, 1)
	cursor := &der[0]
	var pinner runtime.Pinner
	pinner.Pin(cursor)
	defer pinner.Unpin()
	if handle := l.parseKey(0, &cursor, len(der)); handle != 0 {
		return handle, nil
	}
	return 0, errors.New("libcrypto refused the key")
}

func (l *Library) prepare(ctx uintptr) bool {
	return ctx != 0 && l.initSigning(ctx) > 0 && l.setDigest(ctx, l.sha256()) > 0
}

func (l *Library) free(idle chan contexts) {
	for range len(idle) {
		c := <-idle
		l.freeContext(c.plain)
		l.freeContext(c.pss)
	}
}

func (s *signer) Public() crypto.PublicKey { return s.public }

// Sign takes its randomness from libcrypto.
func (s *signer) Sign(_ io.Reader, digest []byte, opts crypto.SignerOpts) ([]byte, error) {
	pss, isPSS := opts.(*rsa.PSSOptions)
	if opts.HashFunc() != crypto.SHA256 || len(digest) != sha256.Size {
		return nil, errors.New("the libcrypto signer takes SHA-256 digests only")
	}
	if isPSS && pss.SaltLength != rsa.PSSSaltLengthEqualsHash && pss.SaltLength != sha256.Size {
		return nil, errors.New("the libcrypto signer takes only salts as long as the digest")
	}
	c := <-s.idle
	defer func() {
		s.idle <- c
		runtime.KeepAlive(s)
	}()
	ctx := c.plain
	if isPSS && c.pss != 0 {
		ctx = c.pss
	}
	signature := make([]byte, s.size)
	length := uint(len(signature))
	if s.lib.sign(ctx, &signature[0], &length, &digest[0], sha256.Size) <= 0 {
		return nil, errors.New("libcrypto failed to sign")
	}
	return signature[:length], nil
}
