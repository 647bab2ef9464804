package keys_test

import (
	"bytes"
	"crypto/rsa"
	"errors"
	"log/slog"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/keys"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/redis"
)

const (
	oldSecret = "the-old-master-secret-of-32-bytes"
	newSecret = "the-new-master-secret-of-32-bytes"
)

// A fleet is nodes on one store and one clock.
type fleet struct {
	testing.TB
	*testenv.Clock
	backend *redis.Store
}

type node struct {
	*keys.Ring
	db *store.DB
}

func newFleet(t testing.TB) fleet { return fleet{t, testenv.NewClock(), redistest.New(t)} }

func (f fleet) try(secret, settings string) (node, error) {
	cfg, _, err := config.Parse([]byte("issuer: https://id.example\nsecret: " + secret + "\n" + settings))
	if err != nil {
		return node{}, err
	}
	db := store.New(f.backend)
	ring, err := keys.Open(f.Context(), db, cfg, f.Now, slog.New(slog.DiscardHandler))
	return node{ring, db}, err
}

func (f fleet) start(secret, settings string) node {
	f.Helper()
	n, err := f.try(secret, settings)
	f.ok(err)
	return n
}

// sync does what any request does.
func (f fleet) sync(n node) {
	f.Helper()
	_, err := n.db.Sync(f.Context())
	f.ok(err)
}

func (f fleet) ok(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func TestRacingNodesAgreeOnTheKeys(t *testing.T) {
	f := newFleet(t)
	var nodes [3]node
	var errs [3]error
	var racing sync.WaitGroup
	for i := range nodes {
		racing.Go(func() { nodes[i], errs[i] = f.try(oldSecret, "") })
	}
	racing.Wait()
	f.ok(errors.Join(errs[:]...))
	for _, n := range nodes[1:] {
		if !reflect.DeepEqual(n.JWKS(), nodes[0].JWKS()) || n.Seal("p", nil) != nodes[0].Seal("p", nil) {
			t.Error("two nodes have different keys")
		}
	}
}

func TestSealedValueOpensInOneSpellingForOnePurpose(t *testing.T) {
	f := newFleet(t)
	n := f.start(oldSecret, "")
	sealed := n.Seal("code", []byte("text"))
	if plain, err := n.Open("code", sealed); err != nil || string(plain) != "text" {
		t.Fatalf("got %q, %v", plain, err)
	}
	if sealed != n.Seal("code", []byte("text")) || sealed[8:30] == n.Seal("code", []byte("texT"))[8:30] {
		t.Error("the nonce does not follow the plaintext")
	}
	if _, err := n.Open("refresh", sealed); !errors.Is(err, keys.ErrInvalid) {
		t.Errorf("for another purpose: %v", err)
	}
	for _, altered := range alterations(sealed) {
		if _, err := n.Open("code", altered); !errors.Is(err, keys.ErrInvalid) {
			t.Errorf("%q: %v", altered, err)
		}
	}
	if bytes.Equal(n.MAC("a", []byte("bc")), n.MAC("ab", []byte("c"))) {
		t.Error("a MAC's purpose runs into its data")
	}
}

// alterations returns text cut, padded, and changed at each place, the spare bits at its end included.
func alterations(text string) []string {
	altered := []string{text + "=", text + "\n", text + ".", text[:9] + "\r" + text[9:], " " + text}
	for i := range len(text) {
		altered = append(altered, text[:i], text[:i]+string(text[i]^1)+text[i+1:], text[:i]+string(text[i]+1)+text[i+1:])
	}
	return altered
}

func TestStoreHoldsNoKeyInTheClear(t *testing.T) {
	f := newFleet(t)
	n := f.start(oldSecret, "")
	res, err := f.backend.Read(t.Context(), store.Query{Space: store.Catalog, Records: []string{keys.Record}})
	f.ok(err)
	for _, key := range n.JWKS().Keys {
		if !key.IsPublic() {
			t.Errorf("%s is published with its private part", key.KeyID)
		}
		// A private key in the clear would repeat the modulus.
		if public, ok := key.Key.(*rsa.PublicKey); ok && bytes.Count([]byte(res.Records[0].Data), public.N.Bytes()) != 1 {
			t.Errorf("the record does not hold just the public part of %s", key.KeyID)
		}
	}
}

func TestMasterSecretChangesNodeByNode(t *testing.T) {
	f := newFleet(t)
	running := f.start(oldSecret, "")
	sealed, jwt, subject := running.Seal("p", []byte("x")), f.sign(running, config.ES256, 0), running.MAC("sub", nil)
	works := func(step string, n node) {
		t.Helper()
		f.sync(n)
		_, openErr := n.Open("p", sealed)
		_, verifyErr := n.Verify(jwt, "JWT")
		if openErr != nil || verifyErr != nil || !bytes.Equal(n.MAC("sub", nil), subject) {
			t.Fatalf("%s: %v, %v", step, openErr, verifyErr)
		}
		f.sign(n, config.ES256, 0)
	}
	refused := func(secret string) {
		t.Helper()
		if _, err := f.try(secret, ""); !errors.Is(err, keys.ErrWrongSecret) {
			t.Fatalf("starting with %s: %v", secret, err)
		}
		if err := keys.CheckSecret(t.Context(), running.db, &config.Config{Secret: secret}); !errors.Is(err, keys.ErrWrongSecret) {
			t.Fatalf("checking %s: %v", secret, err)
		}
	}

	refused(newSecret)
	works("with both secrets", f.start(newSecret, "previous_secrets: ["+oldSecret+"]"))
	works("a straggler restarts", f.start(oldSecret, ""))
	works("with the new secret alone", f.start(newSecret, ""))
	works("a node that never restarted", running)
	refused(oldSecret)

	works("going back", f.start(oldSecret, "previous_secrets: ["+newSecret+"]"))
	works("gone back", f.start(oldSecret, ""))
	refused(newSecret)
}

func TestKeysAreMadeAnewWhenTheStoreLosesThem(t *testing.T) {
	server := redistest.Start(t)
	f := fleet{t, testenv.NewClock(), redistest.Open(t, server.URL())}
	a, b := f.start(oldSecret, ""), f.start(oldSecret, "")
	before, subject := f.sign(a, config.ES256, 0), a.MAC("sub", nil)

	server.Do("FLUSHALL")
	f.sync(a)
	f.sync(b)
	if _, err := b.Verify(before, "JWT"); err == nil {
		t.Error("a lost key still verifies")
	}
	if _, err := b.Verify(f.sign(a, config.ES256, 0), "JWT"); err != nil {
		t.Errorf("the nodes disagree: %v", err)
	}
	if !bytes.Equal(f.start(oldSecret, "").MAC("sub", nil), subject) {
		t.Error("pairwise subjects have changed")
	}
}

func TestStartUpSaysWhichSignerIsInUse(t *testing.T) {
	if name := newFleet(t).start(oldSecret, "keys: {signer: go}").Signer(); !strings.HasPrefix(name, "Go") {
		t.Errorf("the signer is %q", name)
	}
}
