// Package libcrypto signs through the system's OpenSSL 3, which is several times
// as fast at RSA as Go, and faster at ECDSA. The library is looked for at run
// time, so building needs neither C headers nor a C compiler.
//
// A program that can load libraries is not a static one. The build tag
// nolibcrypto leaves the loader out; Load then fails, as it does outside Linux.
package libcrypto

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"sync"
)

// A Library is the loaded libcrypto. Its fields are the C functions, with
// pointers to C memory as uintptr.
type Library struct {
	version       func(kind int32) string
	parseKey      func(reuse uintptr, der **byte, length int) uintptr
	signatureSize func(key uintptr) int32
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

// Load returns the library, once it has made a signature that Go accepts, or
// says why there is none.
func Load() (*Library, error) { return load() }

var load = sync.OnceValues(func() (*Library, error) {
	l, err := open()
	if err == nil {
		err = l.selfTest()
	}
	if err != nil {
		return nil, err
	}
	return l, nil
})

// Version returns the library's name for itself, such as "OpenSSL 3.0.15 3 Sep 2024".
func (l *Library) Version() string { return l.version(0) }

// selfTest finds a library that is installed but unusable, as with a broken openssl.cnf.
func (l *Library) selfTest() error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	s, err := l.Signer(key)
	if err != nil {
		return err
	}
	digest := sha256.Sum256(nil)
	signature, err := s.Sign(nil, digest[:], crypto.SHA256)
	if err == nil && !ecdsa.VerifyASN1(&key.PublicKey, digest[:], signature) {
		return errors.New("libcrypto made a bad signature")
	}
	return err
}
