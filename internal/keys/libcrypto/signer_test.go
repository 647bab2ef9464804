//go:build linux && (amd64 || arm64) && !nolibcrypto

package libcrypto_test

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"runtime"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/keys/libcrypto"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

var pss = &rsa.PSSOptions{SaltLength: rsa.PSSSaltLengthEqualsHash, Hash: crypto.SHA256}

func load(t *testing.T) *libcrypto.Library {
	t.Helper()
	lib, err := libcrypto.Load()
	if err != nil && testenv.InCI() {
		t.Fatal(err)
	}
	if err != nil {
		t.Skip(err)
	}
	return lib
}

func newSigner(t *testing.T) (*rsa.PrivateKey, crypto.Signer) {
	t.Helper()
	lib := load(t)
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		t.Fatal(err)
	}
	signer, err := lib.Signer(key)
	if err != nil {
		t.Fatal(err)
	}
	return key, signer
}

func TestAgreesWithGoUnderConcurrentUse(t *testing.T) {
	key, signer := newSigner(t)
	var signing sync.WaitGroup
	for worker := range 16 {
		signing.Go(func() {
			for i := range 16 {
				digest := sha256.Sum256([]byte{byte(worker), byte(i)})
				want, _ := key.Sign(rand.Reader, digest[:], crypto.SHA256)
				if got, err := signer.Sign(nil, digest[:], crypto.SHA256); err != nil || !bytes.Equal(got, want) {
					t.Errorf("PKCS #1 v1.5 signatures differ: %v", err)
				}
				salted, err := signer.Sign(nil, digest[:], pss)
				if err != nil || rsa.VerifyPSS(&key.PublicKey, crypto.SHA256, digest[:], salted, pss) != nil {
					t.Errorf("Go refuses a PSS signature: %v", err)
				}
			}
			runtime.GC() // It must not free what is in use.
		})
	}
	signing.Wait()
}

func TestGoAcceptsItsECDSASignatures(t *testing.T) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	signer, err := load(t).Signer(key)
	if err != nil {
		t.Fatal(err)
	}
	for i := range 600 { // Enough to meet the short encodings of small numbers.
		digest := sha256.Sum256([]byte{byte(i)})
		if signature, err := signer.Sign(nil, digest[:], crypto.SHA256); err != nil || !ecdsa.VerifyASN1(&key.PublicKey, digest[:], signature) {
			t.Fatalf("Go refuses %x: %v", signature, err)
		}
	}
}

func TestRefusesWhatItWasNotSetUpFor(t *testing.T) {
	_, signer := newSigner(t)
	for name, c := range map[string]struct {
		size int
		opts crypto.SignerOpts
	}{
		"an empty digest": {0, crypto.SHA256},
		"another hash":    {32, crypto.SHA512_256},
		"another salt":    {32, &rsa.PSSOptions{SaltLength: 20, Hash: crypto.SHA256}},
	} {
		if _, err := signer.Sign(nil, make([]byte, c.size), c.opts); err == nil {
			t.Errorf("signed with %s", name)
		}
	}
}
