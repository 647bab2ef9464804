package sessionmgr_test

import (
	"context"
	"fmt"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/redis"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

const exampleSettings = `
issuer: https://id.example
secret: use-32-random-bytes-here-not-this-text
users:
  - id: diana
clients:
  - id: wiki
    redirect_uris: [https://wiki.example/callback]
    skip_consent: true
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// logIn takes diana through the code flow at the wiki.
func logIn(ctx context.Context, m *sessionmgr.Manager) (sessionmgr.Key, *sessionmgr.Minted) {
	browser := must(m.SignIn(ctx, sessionmgr.Login{User: "diana", Methods: []string{"pwd"}}))
	authorized := must(m.CreateSession(ctx, sessionmgr.Authorization{
		Browser: browser, Client: "wiki", Permissions: grants.Permissions{Scope: []string{"openid"}},
	}))
	return authorized.Key, must(m.Redeem(ctx, sessionmgr.Redemption{
		Client: "wiki", Type: tokens.AuthorizationCode, Token: authorized.Code,
	}))
}

func Example() {
	ctx := context.Background()
	store := must(redis.Open(ctx, "embedded"))
	defer store.Close()
	m := must(sessionmgr.Open(ctx, store, []byte(exampleSettings), sessionmgr.Options{}))

	key, minted := logIn(ctx, m)
	for _, token := range must(m.GrantByResponseType(ctx, key, "code")).IssuedToken {
		fmt.Println(token.Type, "used:", token.Used, "active:", token.Active)
	}
	if err := m.RevokeClientSession(ctx, key); err != nil {
		panic(err)
	}
	fmt.Println(must(m.Check(ctx, minted.AccessToken)).Reason)
	// Output:
	// authorization_code used: 1 active: false
	// refresh_token used: 0 active: true
	// the session at the client was revoked
}

func ExampleManager_RevokeToken() {
	ctx := context.Background()
	store := must(redis.Open(ctx, "embedded"))
	defer store.Close()
	m := must(sessionmgr.Open(ctx, store, []byte(exampleSettings), sessionmgr.Options{}))

	key, first := logIn(ctx, m)
	second := must(m.Redeem(ctx, sessionmgr.Redemption{Client: "wiki", Type: tokens.RefreshToken, Token: first.RefreshToken}))

	refresh := must(m.FindToken(ctx, first.RefreshToken))
	if err := m.RevokeToken(ctx, key, refresh.ID, true); err != nil {
		panic(err)
	}
	fmt.Println("its sibling is active:", must(m.FindToken(ctx, first.AccessToken)).Active)
	fmt.Println("its child is active:", must(m.FindToken(ctx, second.AccessToken)).Active)
	// Output:
	// its sibling is active: true
	// its child is active: false
}

func ExampleParseKey() {
	packed := sessionmgr.Key{User: "o;brien", Client: "wiki", Grant: "85544c9c"}.String()
	fmt.Println(packed)
	fmt.Println(must(sessionmgr.ParseKey(packed)).User)
	// Output:
	// o\;brien;;wiki;;85544c9c
	// o;brien
}
