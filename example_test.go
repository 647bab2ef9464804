package tenure_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http/httptest"
	"sync"

	"golang.org/x/oauth2/clientcredentials"

	"github.com/tenure-oidc/tenure"
)

// The provider serves the issuer's address, and the program around it revokes a
// token through the session manager.
func Example() {
	server := httptest.NewUnstartedServer(nil)
	issuer := "http://" + server.Listener.Addr().String()
	const secret = "the-secret-of-reports-32-bytes-long"
	settings := fmt.Appendf(nil, `
issuer: %s
redis: embedded
secret: a-master-secret-of-32-bytes-or-more
clients:
  - {id: reports, secret: %s, grant_types: [client_credentials]}
`, issuer, secret)

	ctx, stop := context.WithCancel(context.Background())
	provider, err := tenure.Open(ctx, settings, tenure.Options{Log: slog.New(slog.DiscardHandler), AuditLog: io.Discard})
	if err != nil {
		panic(err)
	}
	defer provider.Close()

	var background sync.WaitGroup
	background.Go(func() { provider.Run(ctx) })
	defer background.Wait()
	defer stop()

	server.Config.Handler = provider.Handler()
	server.Start()
	defer server.Close()

	reports := clientcredentials.Config{ClientID: "reports", ClientSecret: secret, TokenURL: issuer + "/token"}
	token, err := reports.Token(ctx)
	if err != nil {
		panic(err)
	}
	sessions := provider.Sessions()
	before, _ := sessions.Check(ctx, token.AccessToken)
	if err := sessions.RevokeTokenValue(ctx, token.AccessToken, true); err != nil {
		panic(err)
	}
	after, _ := sessions.Check(ctx, token.AccessToken)
	fmt.Println("valid at first:", before.Token != nil && before.Reason == "")
	fmt.Println("then:", after.Reason)
	// Output:
	// valid at first: true
	// then: the token was revoked
}
