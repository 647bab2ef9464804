package revocation_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// naive restates the matching rules and shares no code with the package.
func naive(e *revocation.Event, t *tokens.Token) bool {
	origin := func(match func(tokens.Origin) bool) bool { return match(t.Origin) || slices.ContainsFunc(t.Via, match) }
	var ancestors []string
	for _, s := range t.Path {
		for position := range s.Position + 1 {
			ancestors = append(ancestors, s.Chain+"."+strconv.Itoa(position))
		}
	}
	return e.ID > t.Seq &&
		(e.IssuedBefore.Equal(e.RevokedAt) || t.IssuedAt.Before(e.IssuedBefore)) &&
		(e.AuditID == "" || len(ancestors) > 0 && e.AuditID == ancestors[len(ancestors)-1]) &&
		(e.AuditChainID == "" || len(ancestors) > 0 && e.AuditChainID == ancestors[0]) &&
		(e.LineageID == "" || slices.Contains(ancestors, e.LineageID)) &&
		(e.UserID == "" || e.UserID == t.User || origin(func(o tokens.Origin) bool { return o.Trustee == e.UserID })) &&
		(e.DomainID == "" || e.DomainID == t.Domain || origin(func(o tokens.Origin) bool { return o.ProjectDomain == e.DomainID })) &&
		(e.ProjectID == "" || origin(func(o tokens.Origin) bool { return o.Project == e.ProjectID })) &&
		(e.RoleID == "" || origin(func(o tokens.Origin) bool { return slices.Contains(o.Roles, e.RoleID) })) &&
		(e.GroupID == "" || slices.Contains(t.Groups, e.GroupID)) &&
		(e.TrustID == "" || origin(func(o tokens.Origin) bool { return o.Trustee != "" && o.Grant == e.TrustID })) &&
		(e.ConsumerID == "" || origin(func(o tokens.Origin) bool { return o.Client == e.ConsumerID })) &&
		(e.AccessTokenID == "" || origin(func(o tokens.Origin) bool { return o.Grant == e.AccessTokenID })) &&
		(e.Permission == "" || slices.Contains(t.Scope, e.Permission) || slices.Contains(t.Audience, e.Permission) ||
			strings.Contains(string(t.AuthorizationDetails), `"type":"`+e.Permission+`"`)) &&
		(e.TokenType == "" || e.TokenType == t.Type) &&
		(e.SessionID == "" || e.SessionID == t.SessionID) &&
		(e.ExpiresAt.IsZero() || e.ExpiresAt.Unix() == t.ExpiresAt.Unix())
}

// A world draws every value from one small alphabet, so that matches are
// common and a selector that looks at the wrong field is caught.
type world struct{ *rand.Rand }

func (w world) name() string      { return string(rune('a' + w.IntN(5))) }
func (w world) maybe() string     { return []string{"", w.name(), w.name()}[w.IntN(3)] }
func (w world) names() []string   { return []string{w.name(), w.name()}[:w.IntN(3)] }
func (w world) id() string        { return w.name() + "." + strconv.Itoa(w.IntN(3)) }
func (w world) moment() time.Time { return time.Unix(1_800_000_000+w.Int64N(4), 0).UTC() }

func (w world) origin() tokens.Origin {
	return tokens.Origin{Client: w.name(), Grant: w.name(), Project: w.maybe(), ProjectDomain: w.maybe(), Roles: w.names(), Trustee: w.maybe()}
}

func (w world) token(seq uint64) *tokens.Token {
	t := &tokens.Token{
		Seq: seq, IssuedAt: w.moment(), ExpiresAt: w.moment(), User: w.name(), Domain: w.maybe(),
		SessionID: w.maybe(), Groups: w.names(), Origin: w.origin(),
		Type: tokens.Type(w.name()), Scope: w.names(), Audience: w.names(),
		AuthorizationDetails: []byte(`[{"type":"` + w.name() + `","Type":"` + w.name() + `"}]`),
	}
	for range w.IntN(4) {
		t.Path = append(t.Path, tokens.Segment{Chain: w.name(), Position: w.IntN(3)})
	}
	for range w.IntN(3) {
		t.Via = append(t.Via, w.origin())
	}
	return t
}

func (w world) event(id uint64) revocation.Event {
	e := revocation.Event{ID: id, RevokedAt: time.Unix(1_800_000_009, 15_625_000).UTC()}
	if e.IssuedBefore = e.RevokedAt; w.IntN(4) == 0 {
		e.IssuedBefore = w.moment()
	}
	named := []*string{
		&e.UserID, &e.DomainID, &e.ProjectID, &e.RoleID, &e.GroupID,
		&e.TrustID, &e.ConsumerID, &e.AccessTokenID, &e.SessionID, &e.Permission, (*string)(&e.TokenType),
	}
	for range 1 + w.IntN(4) {
		switch n := w.IntN(len(named) + 4); n - len(named) {
		case 0:
			e.AuditID = w.id()
		case 1:
			e.AuditChainID = w.id()
		case 2:
			e.LineageID = w.id()
		case 3:
			e.ExpiresAt = w.moment()
		default:
			*named[n] = w.name()
		}
	}
	return e
}

func TestIndexAgreesWithANaiveMatcher(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(20) {
		w := world{rand.New(rand.NewPCG(seed, 0))}
		index := revocation.NewIndex()
		var live []revocation.Event
		for id := uint64(100); id < 1500; id += 2 {
			live = append(live, w.event(id))
			index.Add(live[len(live)-1])
			// Even seeds purge often; odd ones let the index grow.
			if w.IntN(10+600*int(seed%2)) == 0 {
				n := w.IntN(len(live))
				index.Drop(live[n].ID + w.Uint64N(2))
				live = live[n+1:]
			}
			token := w.token(id - w.Uint64N(40))
			var want []uint64
			for i := range live {
				covers := naive(&live[i], token)
				if covers != live[i].Covers(token) {
					t.Fatalf("seed %d: Covers is not %v for\n%+v\n%+v", seed, covers, live[i], token)
				}
				if covers {
					want = append(want, live[i].ID)
				}
			}
			got, revoked := index.Match(token)
			if revoked != (len(want) > 0) || revoked && !slices.Contains(want, got) {
				t.Fatalf("seed %d: Match = %d, %v; want one of %v for %+v", seed, got, revoked, want, token)
			}
			outcomes[revoked]++
		}
		if got := slices.Collect(index.After(0)); !slices.Equal(got, live) || index.Len() != len(live) {
			t.Fatalf("seed %d: the index holds %v, want %v", seed, got, live)
		}
	}
	if outcomes[true] < 2000 || outcomes[false] < 2000 {
		t.Errorf("the histories are lopsided: %v", outcomes)
	}
}

// A follower drops the selectors that it does not know, and may be left with none.
func TestEventWithoutSelectorsCoversEveryOlderToken(t *testing.T) {
	index := revocation.NewIndex()
	index.Add(revocation.Event{ID: 5})
	for seq, want := range map[uint64]bool{4: true, 5: false} {
		if _, got := index.Match(&tokens.Token{Seq: seq}); got != want {
			t.Errorf("seq %d: revoked = %v", seq, got)
		}
	}
}

func TestReadersSeeAnEventWhileOthersComeAndGo(t *testing.T) {
	index := revocation.NewIndex()
	ban := revocation.Selectors{UserID: "diana"}
	index.Add(revocation.Event{ID: 1, Selectors: ban})
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			for range 5000 {
				if _, revoked := index.Match(&tokens.Token{User: "diana"}); !revoked {
					t.Error("the token came back")
					return
				}
			}
		})
	}
	for id := uint64(2); id < 4000; id += 2 {
		index.Add(revocation.Event{ID: id, Selectors: revocation.Selectors{SessionID: fmt.Sprint(id)}}, revocation.Event{ID: id + 1, Selectors: ban})
		if id%1000 == 0 {
			index.Drop(id)
		}
	}
	readers.Wait()
}
