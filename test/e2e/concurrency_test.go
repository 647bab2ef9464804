package e2e_test

import (
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// race sends 64 requests at once, half to each of two nodes.
func race(a, b *providertest.Provider, send func(i int, mail *providertest.Client) *providertest.Reply) []*providertest.Reply {
	clients := []*providertest.Client{a.Client("mail"), b.Client("mail")}
	a.Endpoint("token_endpoint")
	b.Endpoint("token_endpoint")
	replies, start := make([]*providertest.Reply, 64), make(chan struct{})
	var wg sync.WaitGroup
	for i := range replies {
		wg.Go(func() {
			<-start
			replies[i] = send(i, clients[i%2])
		})
	}
	close(start)
	wg.Wait()
	return replies
}

func TestOneOf64ConcurrentRedemptionsSucceeds(t *testing.T) {
	p := providertest.Start(t, "")
	code := p.Client("mail").Code(p.Browser(), "diana")
	succeeded := 0
	for _, reply := range race(p, p.AddNode(), func(_ int, mail *providertest.Client) *providertest.Reply { return mail.Redeem(code) }) {
		if reply.Status != http.StatusOK {
			reply.ExpectError(http.StatusBadRequest, "invalid_grant")
			continue
		}
		if succeeded++; p.Client("mail").Active(reply.Tokens().Access) {
			t.Error("the winner's token outlived the replays")
		}
	}
	if succeeded != 1 {
		t.Errorf("%d redemptions succeeded", succeeded)
	}
}

func Test64ConcurrentRefreshesGetOneSuccessor(t *testing.T) {
	p := providertest.Start(t, "")
	mail := p.Client("mail")
	first := mail.Login(p.Browser(), "diana")
	replies := race(p, p.AddNode(), func(_ int, mail *providertest.Client) *providertest.Reply { return mail.Refresh(first.Refresh) })
	successor := replies[0].Tokens().Refresh
	for _, reply := range replies {
		if tokens := reply.Tokens(); tokens.Refresh != successor || !mail.Active(tokens.Access) {
			t.Fatal("a tab got another successor, or a dead token")
		}
	}
	mail.Refresh(successor).Tokens()
}

func TestAReplayEndsItsChainAndNoOther(t *testing.T) {
	p := providertest.Start(t, "")
	mail, browser := p.Client("mail"), p.Browser()
	stolen, other := mail.Login(browser, "diana"), mail.Login(browser, "diana")
	next := mail.Refresh(stolen.Refresh).Tokens()
	p.Clock.Advance(time.Minute)
	mail.Refresh(stolen.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	mail.Refresh(next.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	p.Userinfo(next.Access).Expect(http.StatusUnauthorized)
	mail.Refresh(other.Refresh).Tokens()
}

func TestNoMintSurvivesARevocationThatItRacedWith(t *testing.T) {
	p := providertest.Start(t, "")
	mail, browser := p.Client("mail"), p.Browser()
	var chains []providertest.Tokens
	for range 64 {
		chains = append(chains, mail.Login(browser, "diana", "scope", "openid offline_access"))
	}
	const revoker = 32
	replies := race(p, p.AddNode(), func(i int, mail *providertest.Client) *providertest.Reply {
		if i == revoker {
			return p.Admin(http.MethodDelete, "/users/diana/sessions/mail", nil)
		}
		return mail.Refresh(chains[i].Refresh)
	})
	for i, reply := range replies {
		switch {
		case i == revoker:
			reply.Expect(http.StatusNoContent)
		case reply.Status != http.StatusOK:
			reply.ExpectError(http.StatusBadRequest, "invalid_grant")
		case mail.Active(reply.Tokens().Access) || mail.Active(reply.Tokens().Refresh):
			t.Error("a token minted during the revocation is active")
		}
	}
}
