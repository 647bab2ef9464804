package audit_test

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"reflect"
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

func TestHowManyRefusalsAMinuteTakes(t *testing.T) {
	for name, c := range map[string]struct {
		class                          audit.Class
		addresses, users, clients, per int
	}{
		"the same again":       {audit.Stranger, 1, 1, 1, 10},
		"one network":          {audit.Stranger, 1, 1, 100, 60},
		"many networks":        {audit.Stranger, 2000, 1, 1, 60},
		"routine":              {audit.Routine, 2000, 1, 1, 60},
		"one user, everywhere": {audit.Known, 2000, 1, 1, 10},
		"many users":           {audit.Known, 1, 2000, 1, 1000},
		"wrong passwords":      {audit.Guess, 1, 1, 1, 2000},
	} {
		var out, log bytes.Buffer
		clock := testenv.NewClock()
		r := audit.New(nil, &out, new(config.Config), clock.Now, slog.New(slog.NewTextHandler(&log, nil)))
		const minutes, sent = 2, 2000
		for range minutes {
			clock.Advance(time.Minute)
			for i := range sent {
				ctx := audit.WithInitiator(t.Context(), audit.Initiator{Address: fmt.Sprintf("2001:db8:0:%x::%x", i%c.addresses, i)})
				r.Refuse(ctx, audit.Refusal{Class: c.class, Event: audit.Event{Reason: "r", User: fmt.Sprint(i % c.users), Client: fmt.Sprint(i % c.clients)}})
			}
		}
		if got := strings.Count(out.String(), "\n"); got != minutes*c.per {
			t.Errorf("%s: %d were recorded in two minutes, want %d in each", name, got, c.per)
		}
		warns := c.per < sent && c.class != audit.Routine
		if counted := strings.Contains(log.String(), fmt.Sprint("left_out=", sent-c.per, " ")); counted != warns || strings.Count(log.String(), "\n") > minutes {
			t.Errorf("%s: the log is\n%s", name, &log)
		}
	}
}

func TestRefusalsEvictOnlyTheirOwnKindAndReadAsOneHistory(t *testing.T) {
	const keep = 30
	clock, server := testenv.ClockAt(time.Date(2030, 1, 2, 0, 0, 0, 0, time.UTC)), redistest.Start(t)
	cfg := &config.Config{Audit: config.Audit{History: keep}}
	r := audit.New(store.New(redistest.Open(t, server.URL())), nil, cfg, clock.Now, slog.New(slog.DiscardHandler))
	var seen []audit.Record
	r.Subscribe(func(_ context.Context, rec audit.Record) { seen = append(seen, rec) })
	rng, shelfOf := rand.New(rand.NewPCG(1, 0)), map[string]int{}
	for i := range 400 {
		clock.Advance(time.Minute)
		ctx := audit.WithInitiator(t.Context(), audit.Initiator{RequestID: fmt.Sprint("r", i)})
		e, shelf := audit.Event{Action: audit.Login, User: fmt.Sprint("u", rng.IntN(2)), Reason: fmt.Sprint(rng.IntN(2))}, min(rng.IntN(8), 2)
		if shelf == 0 {
			r.Record(ctx, e)
		} else {
			cause := audit.Cause{Detail: "why", Mismatch: &audit.Mismatch{Sent: "a", Registered: []string{"b"}}}
			r.Refuse(ctx, audit.Refusal{Event: e, Cause: cause, Class: []audit.Class{audit.Known, audit.Stranger}[shelf-1]})
		}
		shelfOf[seen[i].ID] = shelf
	}
	var room [3]int
	slices.Reverse(seen)
	kept := slices.DeleteFunc(seen, func(rec audit.Record) bool { room[shelfOf[rec.ID]]++; return room[shelfOf[rec.ID]] > keep })

	early, late, newest := kept[70].Time, kept[20].Time, kept[slices.IndexFunc(kept, func(rec audit.Record) bool { return rec.Failed })]
	for _, c := range []struct {
		query audit.Query
		wants func(audit.Record) bool
	}{
		{audit.Query{}, func(audit.Record) bool { return true }},
		{audit.Query{User: "u1", Reason: "0"}, func(rec audit.Record) bool { return rec.User == "u1" && rec.Reason == "0" }},
		{audit.Query{Outcome: audit.Failure}, func(rec audit.Record) bool { return rec.Failed }},
		{audit.Query{Outcome: audit.Success}, func(rec audit.Record) bool { return !rec.Failed }},
		{audit.Query{Since: early, Before: late}, func(rec audit.Record) bool { return !rec.Time.Before(early) && rec.Time.Before(late) }},
		{audit.Query{User: "u0", Before: late}, func(rec audit.Record) bool { return rec.User == "u0" && rec.Time.Before(late) }},
		{audit.Query{Reference: newest.Initiator.RequestID}, func(rec audit.Record) bool { return rec.ID == newest.ID }},
	} {
		c.query.Limit = 7
		want := slices.DeleteFunc(slices.Clone(kept), func(rec audit.Record) bool { return !c.wants(rec) })
		if got := all(t, r, c.query); len(want) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("%+v: got %d records, want %d", c.query, len(got), len(want))
		}
	}

	members := 0
	for key, contents := range server.Dump() {
		if strings.Contains(key, "audit") {
			members += len(contents)
		}
	}
	if want := keep * (3 + 4 + 4); members != want { // The event, its user and its action, and a refusal's reference.
		t.Errorf("the indexes have %d members, want %d", members, want)
	}
}
