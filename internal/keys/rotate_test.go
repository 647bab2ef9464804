package keys_test

import (
	"errors"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/keys"
	"github.com/tenure-oidc/tenure/internal/store"
)

// after advances the clock, and lets the nodes do their background work.
func (f fleet) after(d time.Duration, nodes ...node) {
	f.Helper()
	f.Advance(d)
	for _, n := range nodes {
		f.ok(n.Maintain(f.Context()))
	}
}

func verifies(n node, jwt string) bool {
	_, err := n.Verify(jwt, "JWT")
	return err == nil
}

func TestNextKeyIsPublishedWellBeforeItSigns(t *testing.T) {
	f := newFleet(t)
	const settings = "keys: {rotate_every: 30d, publish_ahead: 1d}"
	a, b := f.start(oldSecret, settings), f.start(oldSecret, settings)
	first := f.sign(a, config.ES256, time.Minute)

	// The nodes were down, so the rotation is overdue before a next key exists.
	f.after(40*duration.Day, a, b)
	cached := a.JWKS()
	f.after(duration.Day-time.Second, a, b)
	if f.keyID(f.sign(a, config.ES256, 0)) != f.keyID(first) {
		t.Fatal("the next key signs before it has been published for a day")
	}
	f.after(time.Second, a, b)
	second := f.sign(b, config.ES256, time.Minute)
	if _, err := f.parse(second).Verify(cached); err != nil || f.keyID(second) == f.keyID(first) {
		t.Fatalf("want a new key that yesterday's key set has, got %s, %v", f.keyID(second), err)
	}
	list, err := a.List(t.Context())
	f.ok(err)
	states := map[keys.State]int{}
	for _, k := range list {
		states[k.State]++
		if k.State == keys.Current && !k.Until.Equal(f.Now().Add(30*duration.Day)) {
			t.Errorf("%s signs until %s", k.ID, k.Until)
		}
	}
	if states[keys.Retired] != 3 || states[keys.Current] != 3 || states[keys.Next] != 3 {
		t.Errorf("two nodes did not rotate just once: %v", states)
	}
}

func TestRetiredKeyVerifiesForAsLongAsItsTokensAreOfUse(t *testing.T) {
	f := newFleet(t)
	const settings = "keys: {rotate_every: 0}\nlogin: {ttl: 2d}"
	signer, other := f.start(oldSecret, settings), f.start(oldSecret, settings)
	hint, long := f.sign(signer, config.RS256, time.Minute), f.sign(signer, config.ES256, 100*duration.Day)
	f.after(0, signer)
	f.ok(other.Rotate(t.Context()))

	for _, step := range []struct {
		later      time.Duration
		hint, long bool
	}{
		{2 * duration.Day, true, true},
		{time.Hour, false, true},
		{98*duration.Day - time.Hour, false, true},
		{2 * time.Hour, false, false},
	} {
		f.after(step.later, other)
		if verifies(other, hint) != step.hint || verifies(other, long) != step.long {
			t.Fatalf("want %+v", step)
		}
	}
}

func TestWithdrawnKeyVerifiesNowhere(t *testing.T) {
	f := newFleet(t)
	a, b := f.start(oldSecret, ""), f.start(oldSecret, "")
	f.after(0, a, b)
	cached, compromised, unrelated := a.JWKS(), f.sign(a, config.ES256, time.Hour), f.sign(a, config.RS256, time.Hour)
	if !verifies(b, compromised) {
		t.Fatal("the token was never valid")
	}

	f.ok(a.Withdraw(t.Context(), f.keyID(compromised)))
	f.sync(b)
	for _, n := range []node{a, b} {
		set := n.JWKS()
		if verifies(n, compromised) || !verifies(n, unrelated) || len(set.Key(f.keyID(compromised))) > 0 {
			t.Error("a node did not drop just that key")
		}
		if _, err := f.parse(f.sign(n, config.ES256, 0)).Verify(cached); err != nil {
			t.Errorf("the key that took over was not published: %v", err)
		}
	}
	if err := a.Withdraw(t.Context(), f.keyID(compromised)); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("withdrawing it again: %v", err)
	}
}
