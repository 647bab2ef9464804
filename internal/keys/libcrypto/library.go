// Package libcrypto signs with RSA through the system's OpenSSL 3, which is
// several times as fast at it as Go. The library is looked for at run time, so
// building needs neither C headers nor a C compiler.
//
// A program that can load libraries is not a static one. The build tag
// nolibcrypto leaves the loader out; Load then fails, as it does outside Linux.
package libcrypto

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"fmt"
	"sync"
)

// A Library is the loaded libcrypto. Its fields are the C functions, with
// pointers to C memory as uintptr.
type Library struct {
	version       func(kind int32) string
	parseKey      func(reuse uintptr, der **byte, length int) uintptr
	freeKey       func(key uintptr)
	newContext    func(key, engine uintptr) uintptr
	freeContext   func(ctx uintptr)
	initSigning   func(ctx uintptr) int32
	sha256        func() uintptr
	setDigest     func(ctx, digest uintptr) int32
	setPadding    func(ctx uintptr, padding int32) int32
	setSaltLength func(ctx uintptr, length int32) int32
	sign          func(ctx uintptr, signature *byte, signatureLength *uint, digest *byte, digestLength uint) int32
}

// Load returns the library, or says why there is none.
func Load() (*Library, error) { return load() }

var load = sync.OnceValues(open)

// Version returns the library's name for itself, such as "OpenSSL 3.0.15 3 Sep 2024".
func (l *Library) Version() string { return l.version(0) }

// selfTest holds a new signer against Go's verifier, so that a library that is
// broken or restricted by policy never signs a token.
func selfTest(s crypto.Signer, public *rsa.PublicKey) error {
	digest := sha256.Sum256([]byte("self-test"))
	signature, err := s.Sign(rand.Reader, digest[:], crypto.SHA256)
	if err != nil {
		return err
	}
	if err := rsa.VerifyPKCS1v15(public, crypto.SHA256, digest[:], signature); err != nil {
		return fmt.Errorf("libcrypto made a bad signature: %w", err)
	}
	return nil
}
