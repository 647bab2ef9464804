package libcrypto

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"errors"
	"io"
	"runtime"
)

// From openssl/rsa.h.
const (
	paddingPKCS1 = 1
	paddingPSS   = 6
)

type signer struct {
	lib    *Library
	public *rsa.PublicKey
	// idle has one entry a processor. That also bounds the threads inside C.
	idle chan contexts
}

// contexts are an EVP_PKEY_CTX for each padding. Each serves one call at a time.
type contexts struct{ pkcs1, pss uintptr }

// Signer returns a signer of SHA-256 digests, with PKCS #1 v1.5 or with PSS and
// a salt as long as the digest: what RS256 and PS256 need.
func (l *Library) Signer(key *rsa.PrivateKey) (crypto.Signer, error) {
	handle := l.importKey(key)
	if handle == 0 {
		return nil, errors.New("libcrypto refused the key")
	}
	defer l.freeKey(handle) // Each context holds a reference of its own.

	s := &signer{lib: l, public: new(key.PublicKey), idle: make(chan contexts, runtime.GOMAXPROCS(0))}
	runtime.AddCleanup(s, l.free, s.idle)
	for range cap(s.idle) {
		c := contexts{l.newContext(handle, 0), l.newContext(handle, 0)}
		s.idle <- c
		if !l.prepare(c.pkcs1, paddingPKCS1) || !l.prepare(c.pss, paddingPSS) || l.setSaltLength(c.pss, sha256.Size) <= 0 {
			return nil, errors.New("libcrypto cannot sign with RSA and SHA-256")
		}
	}
	if err := selfTest(s, s.public); err != nil {
		return nil, err
	}
	return s, nil
}

func (l *Library) importKey(key *rsa.PrivateKey) uintptr {
	der := x509.MarshalPKCS1PrivateKey(key)
	defer clear(der)
	// C moves the cursor to the end, which must still lie inside the allocation.
	buffer := append(make([]byte, 0, len(der)+1), der...)
	defer clear(buffer)
	cursor := &buffer[0]
	var pinner runtime.Pinner
	pinner.Pin(cursor)
	defer pinner.Unpin()
	return l.parseKey(0, &cursor, len(buffer))
}

func (l *Library) prepare(ctx uintptr, padding int32) bool {
	return ctx != 0 && l.initSigning(ctx) > 0 && l.setPadding(ctx, padding) > 0 && l.setDigest(ctx, l.sha256()) > 0
}

func (l *Library) free(idle chan contexts) {
	for range len(idle) {
		c := <-idle
		l.freeContext(c.pkcs1)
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
	ctx := c.pkcs1
	if isPSS {
		ctx = c.pss
	}
	signature := make([]byte, s.public.Size())
	length := uint(len(signature))
	if s.lib.sign(ctx, &signature[0], &length, &digest[0], sha256.Size) <= 0 {
		return nil, errors.New("libcrypto failed to sign")
	}
	return signature[:length], nil
}
