package audit_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func newRecorder(t testing.TB, url string, out io.Writer, history int) *audit.Recorder {
	cfg := &config.Config{Issuer: "https://id.example.com", Audit: config.Audit{History: history}}
	clock := testenv.ClockAt(time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC))
	return audit.New(store.New(redistest.Open(t, url)), out, cfg, clock.Now, slog.New(slog.DiscardHandler))
}

func all(t *testing.T, r *audit.Recorder, q audit.Query) (records []audit.Record) {
	t.Helper()
	for {
		page, next, err := r.History(t.Context(), q)
		if err != nil || q.Limit > 0 && len(page) > q.Limit {
			t.Fatalf("%+v: %d records, %v", q, len(page), err)
		}
		if records, q.Cursor = append(records, page...), next; next == "" {
			return records
		}
	}
}

func TestEventIsOneLineOfCADF(t *testing.T) {
	var out bytes.Buffer
	r := newRecorder(t, redistest.URL(t), &out, 10)
	ctx := audit.WithInitiator(t.Context(), audit.Initiator{Kind: audit.ByAdmin, ID: "ci", Address: "192.0.2.1", Agent: "curl", RequestID: "r1"})
	r.Record(ctx, audit.Event{
		Action: audit.Revoke, Failed: true, Kind: "token", Target: "diana;;wiki;;g",
		User: "diana", Client: "wiki", AuditID: "c.1", BasedOn: "c.0", Reason: "a\n\"b\"",
	})
	stored := all(t, r, audit.Query{})[0]
	want := `{"typeURI":"http://schemas.dmtf.org/cloud/audit/1.0/event","id":"` + stored.ID + `","eventType":"activity",` +
		`"eventTime":"2030-01-02T03:04:05.000+00:00","action":"revoke","outcome":"failure",` +
		`"initiator":{"typeURI":"service/security/account/admin","id":"ci","host":{"address":"192.0.2.1","agent":"curl"}},` +
		`"target":{"typeURI":"data/security/token","id":"diana;;wiki;;g"},` +
		`"observer":{"typeURI":"service/security","id":"https://id.example.com"},` +
		`"reason":{"reasonType":"tenure","reasonCode":"a\n\"b\""},` +
		`"user_id":"diana","client_id":"wiki","audit_id":"c.1","based_on":"c.0","request_id":"r1"}` + "\n"
	if out.String() != want {
		t.Errorf("logged\n%swant\n%s", &out, want)
	}
	var logged audit.Record
	if err := json.Unmarshal(out.Bytes(), &logged); err != nil || logged != stored {
		t.Errorf("the log has %+v (%v), the history %+v", logged, err, stored)
	}
}

func TestMintsGoToTheLogOnly(t *testing.T) {
	var out bytes.Buffer
	r := newRecorder(t, redistest.URL(t), &out, 10)
	var seen []audit.Action
	r.Subscribe(func(_ context.Context, rec audit.Record) { seen = append(seen, rec.Action) })
	r.Record(t.Context(), audit.Event{Action: audit.Mint})
	r.Record(t.Context(), audit.Event{Action: audit.Login})
	if kept := all(t, r, audit.Query{}); len(kept) != 1 || !slices.Equal(seen, []audit.Action{audit.Login}) || strings.Count(out.String(), "\n") != 2 {
		t.Errorf("kept %v, notified %v, logged %s", kept, seen, &out)
	}
}

func TestStrangersTextAndHangingUpLoseNoEvent(t *testing.T) {
	r := newRecorder(t, redistest.URL(t), nil, 10)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	name := "\xff\x00" + strings.Repeat("é", 100_000)
	r.Record(ctx, audit.Event{Action: audit.Login, Failed: true, User: name})
	if found := all(t, r, audit.Query{User: name}); len(found) != 1 || len(found[0].User) > 1000 {
		t.Errorf("found %d records", len(found))
	}
}

func TestLogIsWrittenWhileRedisIsDown(t *testing.T) {
	var out bytes.Buffer
	server := redistest.Start(t)
	r := newRecorder(t, server.URL(), &out, 10)
	server.Kill()
	if r.Record(t.Context(), audit.Event{Action: audit.Login}); !json.Valid(out.Bytes()) {
		t.Errorf("logged %q", &out)
	}
	if _, _, err := r.History(t.Context(), audit.Query{}); !errors.Is(err, store.ErrUnavailable) {
		t.Errorf("History: %v", err)
	}
}

func randomEvent(rng *rand.Rand, values int) audit.Event {
	pick := func(prefix string) string { return fmt.Sprint(prefix, rng.IntN(values)) }
	return audit.Event{
		Action: []audit.Action{audit.Revoke, audit.Replay, audit.Login}[rng.IntN(3)],
		User:   pick("u"), Client: pick("c"), AuditID: pick("t."), BasedOn: pick("t."),
	}
}

func TestHistoryKeepsTheNewestAndFiltersThem(t *testing.T) {
	const keep = 150
	r := newRecorder(t, redistest.URL(t), nil, keep)
	rng := rand.New(rand.NewPCG(1, 0))
	var kept []audit.Event
	for i := range 2 * keep {
		e := randomEvent(rng, 3)
		e.Reason = fmt.Sprint(i)
		r.Record(t.Context(), e)
		kept = append([]audit.Event{e}, kept[:min(len(kept), keep-1)]...)
	}
	for filters := range 16 {
		q, like := audit.Query{Limit: 7}, randomEvent(rng, 3)
		want := slices.Clone(kept)
		filter := func(bit int, set func(), match func(audit.Event) bool) {
			if filters&bit != 0 {
				set()
				want = slices.DeleteFunc(want, func(e audit.Event) bool { return !match(e) })
			}
		}
		filter(1, func() { q.User = like.User }, func(e audit.Event) bool { return e.User == q.User })
		filter(2, func() { q.Client = like.Client }, func(e audit.Event) bool { return e.Client == q.Client })
		filter(4, func() { q.Action = like.Action }, func(e audit.Event) bool { return e.Action == q.Action })
		filter(8, func() { q.AuditID = like.AuditID }, func(e audit.Event) bool { return e.AuditID == q.AuditID || e.BasedOn == q.AuditID })
		if got := all(t, r, q); !slices.EqualFunc(got, want, func(rec audit.Record, e audit.Event) bool { return rec.Event == e }) {
			t.Errorf("%+v: got %d records, want %d:\n%v", q, len(got), len(want), got)
		}
	}
	if _, _, err := r.History(t.Context(), audit.Query{Cursor: "nonsense"}); !errors.Is(err, audit.ErrCursor) {
		t.Errorf("a bad cursor: %v", err)
	}
}

func TestEvictedEventsLeaveNothingBehind(t *testing.T) {
	server := redistest.Start(t)
	r := newRecorder(t, server.URL(), nil, 5)
	for i := range 50 {
		r.Record(t.Context(), audit.Event{Action: audit.Login, User: fmt.Sprint(i)})
	}
	members := 0
	for key, contents := range server.Dump() {
		if strings.Contains(key, "audit") {
			members += len(contents)
		}
	}
	if members != 5*3 {
		t.Errorf("%d index members for 5 events with a user and an action", members)
	}
}

func BenchmarkMint(b *testing.B) {
	r := newRecorder(b, "embedded", struct{ io.Writer }{io.Discard}, 0)
	e := audit.Event{Action: audit.Mint, Kind: "token", Target: "diana;;wiki;;85544c9c", User: "diana", Client: "wiki", AuditID: "k7c2.1", BasedOn: "k7c2.0"}
	for b.Loop() {
		r.Record(b.Context(), e)
	}
}

func BenchmarkHistory(b *testing.B) {
	const events = 30_000
	r := newRecorder(b, redistest.URL(b), nil, events)
	rng := rand.New(rand.NewPCG(1, 0))
	for range events {
		r.Record(b.Context(), randomEvent(rng, 10))
	}
	for name, q := range map[string]audit.Query{"user": {User: "u1"}, "no match": {User: "u1", Action: audit.Delete}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, _, err := r.History(b.Context(), q); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
