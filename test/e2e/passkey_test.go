package e2e_test

import (
	"cmp"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"html"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const passkeyOrigin = "http://localhost:9400"

// Flags of authenticator data (WebAuthn §6.1).
const (
	flagPresent  = 0x01
	flagVerified = 0x04
	flagSyncable = 0x08
	flagAttested = 0x40
)

// A softKey is an authenticator that, unlike a browser's, will misbehave on request.
type softKey struct {
	t      *testing.T
	id     []byte
	key    ed25519.PrivateKey
	handle string
	origin string
	flags  byte
	count  uint32
}

func newSoftKey(t *testing.T, flags byte) *softKey {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		t.Fatal(err)
	}
	return &softKey{t: t, id: []byte(rand.Text()), key: key, origin: passkeyOrigin, flags: flagPresent | flags}
}

func (k *softKey) encode(marshal func(any) ([]byte, error), v any) []byte {
	data, err := marshal(v)
	if err != nil {
		k.t.Fatal(err)
	}
	return data
}

// answer returns the client data and the authenticator data for the page's challenge.
func (k *softKey) answer(page *providertest.Page, ceremony string, flags byte) (client, authenticator []byte) {
	k.t.Helper()
	var options struct {
		Challenge string
		User      struct{ ID string }
	}
	found := regexp.MustCompile(`data-options="([^"]*)"`).FindStringSubmatch(page.Body)
	if found == nil || json.Unmarshal([]byte(html.UnescapeString(found[1])), &options) != nil {
		k.t.Fatalf("want passkey options, got %s", page)
	}
	k.handle = cmp.Or(options.User.ID, k.handle)
	site := sha256.Sum256([]byte("localhost"))
	client = k.encode(json.Marshal, map[string]string{"type": ceremony, "challenge": options.Challenge, "origin": k.origin})
	return client, binary.BigEndian.AppendUint32(append(site[:], k.flags|flags), k.count)
}

func (k *softKey) credential(response map[string][]byte) string {
	text := map[string]string{"userHandle": k.handle}
	for name, value := range response {
		text[name] = base64.RawURLEncoding.EncodeToString(value)
	}
	id := base64.RawURLEncoding.EncodeToString(k.id)
	return string(k.encode(json.Marshal, map[string]any{"id": id, "rawId": id, "type": "public-key", "response": text}))
}

func (k *softKey) create(page *providertest.Page, name string) *providertest.Page {
	k.t.Helper()
	client, data := k.answer(page, "webauthn.create", flagAttested)
	public := k.encode(cbor.Marshal, map[int]any{1: 1, 3: -8, -1: 6, -2: []byte(k.key[ed25519.SeedSize:])})
	data = slices.Concat(data, make([]byte, 16), []byte{0, byte(len(k.id))}, k.id, public)
	object := k.encode(cbor.Marshal, map[string]any{"fmt": "none", "attStmt": struct{}{}, "authData": data})
	return page.Press("passkey", "name", name, "credential", k.credential(map[string][]byte{"clientDataJSON": client, "attestationObject": object}))
}

func (k *softKey) sign(page *providertest.Page) string {
	k.t.Helper()
	client, data := k.answer(page, "webauthn.get", 0)
	hash := sha256.Sum256(client)
	signature := ed25519.Sign(k.key, slices.Concat(data, hash[:]))
	return k.credential(map[string][]byte{"clientDataJSON": client, "authenticatorData": data, "signature": signature})
}

func (k *softKey) use(page *providertest.Page) *providertest.Page {
	k.t.Helper()
	return page.Press("passkey", "credential", k.sign(page))
}

func TestPasskeyProofsAreCheckedAndSpent(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, factorSettings, providertest.WithIssuer(passkeyOrigin))
	mail, key := p.Client("mail"), newSoftKey(t, flagVerified|flagSyncable)
	key.create(p.Browser().Get("/account/security/passkey").SignIn("bob"), "").ExpectText("Save your recovery codes")
	login := func() *providertest.Page { return mail.Authorize(p.Browser()) }

	page := login()
	signed := key.sign(page)
	login().Press("passkey", "credential", signed).Expect(http.StatusUnauthorized) // in another browser
	expectMethods(t, redeemPage(t, mail, page.Press("passkey", "credential", signed)), "2", "[swk user mfa]")
	page.Press("passkey", "credential", signed).Expect(http.StatusUnauthorized) // again
	page.Press("passkey", "credential", "{}").Expect(http.StatusUnauthorized)

	key.count = 7
	redeemPage(t, mail, key.use(login()))
	key.count++
	for name, spoil := range map[string]func(*softKey){
		"a phishing site": func(k *softKey) { k.origin = "http://localhost:9401" },
		"no verification": func(k *softKey) { k.flags &^= flagVerified },
		"another key":     func(k *softKey) { k.key = newSoftKey(t, 0).key },
		"a clone":         func(k *softKey) { k.count = 7 },
	} {
		bad := *key
		spoil(&bad)
		if got := bad.use(login()); got.Status != http.StatusUnauthorized {
			t.Errorf("%s: %s", name, got)
		}
	}

	p.Admin(http.MethodPost, "/users/bob/disable", nil)
	key.use(login()).ExpectText("disabled").Expect(http.StatusForbidden)
}

func TestPasskeyAsTheSecondFactorMustBeTheUsersOwn(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, factorSettings, providertest.WithIssuer(passkeyOrigin))
	vault, bobs, dianas := p.Client("vault"), newSoftKey(t, 0), newSoftKey(t, flagVerified)
	enrolment := vault.Authorize(p.Browser()).SignIn("bob")
	bobs.create(enrolment, "two\nlines").ExpectText("one line").Expect(http.StatusBadRequest)
	expectMethods(t, redeemPage(t, vault, bobs.create(enrolment, "Key").Follow("I have saved them")), "2", "[pwd hwk user mfa]")

	b := p.Browser()
	dianas.create(b.Get("/account/security/passkey").SignIn("diana"), "<i>Hers</i>").Follow("I have saved them").ExpectText("<i>Hers</i>")
	page := vault.Authorize(p.Browser()).SignIn("bob")
	dianas.use(page).Expect(http.StatusUnauthorized)
	dianas.handle = bobs.handle
	dianas.use(page).Expect(http.StatusUnauthorized)

	his := p.Browser()
	id := bobs.use(his.Get("/account/security").SignIn("bob")).Forms()[0].Values.Get("id")
	b.Get("/account/security").Press("Remove", "id", id).Expect(http.StatusNotFound)
	redeemPage(t, vault, bobs.use(page))
}

func TestPasskeysAreNotOfferedAtAnAddress(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	b := p.Browser()
	login := b.Get("/account/security")
	if strings.Contains(login.Text(), "passkey") {
		t.Errorf("the login page offers what cannot work: %s", login)
	}
	b.Post("/login/passkey", login.Forms()[0].Values).Expect(http.StatusUnauthorized)
	login.SignIn("bob").ExpectText("Passkeys need a host name")
}
