package audit

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/tenure-oidc/tenure/internal/store"
)

// The history is two indexes and no record, so an event costs no key.
const (
	space store.Space = "audit"
	// eventIndex holds an event's id followed by the event.
	eventIndex = "events"
	// termIndex holds, for each value that an event is found by, its term and the event's id.
	termIndex = "terms"
)

const (
	defaultLimit = 50
	maxLimit     = 500
	// maxExamined bounds the work for one page of a query with several filters.
	maxExamined = 2000
	// maxEvictions bounds the work that one event does to make room.
	maxEvictions = 100
)

// ErrCursor means that a query's cursor did not come from History.
var ErrCursor = errors.New("the cursor is not one of the audit history")

// A Query selects from the history. Every filter that is set must match.
type Query struct {
	User    string
	Client  string
	AuditID string // the token's own id, or that of the token it is based on
	Action  Action
	Cursor  string
	Limit   int
}

// storedEvent is a Record without what its id and the settings tell.
type storedEvent struct {
	_         struct{} `cbor:",toarray"`
	Action    Action
	Failed    bool
	Kind      string
	Target    string
	User      string
	Client    string
	AuditID   string
	BasedOn   string
	Reason    string
	ByKind    string
	ByID      string
	Address   string
	Agent     string
	RequestID string
}

func encode(id eventID, rec *Record) (string, error) {
	who := &rec.Initiator
	data, err := store.Encode(&storedEvent{
		Action: rec.Action, Failed: rec.Failed, Kind: rec.Kind, Target: rec.Target, User: rec.User,
		Client: rec.Client, AuditID: rec.AuditID, BasedOn: rec.BasedOn, Reason: rec.Reason,
		ByKind: who.Kind, ByID: who.ID, Address: who.Address, Agent: who.Agent, RequestID: who.RequestID,
	})
	return string(id[:]) + string(data), err
}

func (r *Recorder) decode(member string) (id eventID, rec Record, err error) {
	var s storedEvent
	n := copy(id[:], member)
	err = store.Decode([]byte(member[n:]), &s)
	at, _ := store.CutRank(member)
	return id, Record{
		ID:   id.String(),
		Time: at,
		Event: Event{
			Action: s.Action, Failed: s.Failed, Kind: s.Kind, Target: s.Target, User: s.User,
			Client: s.Client, AuditID: s.AuditID, BasedOn: s.BasedOn, Reason: s.Reason,
		},
		Initiator: Initiator{Kind: s.ByKind, ID: s.ByID, Address: s.Address, Agent: s.Agent, RequestID: s.RequestID},
		Observer:  r.issuer,
	}, err
}

// terms returns a short hash of each set value, the narrowest first. Readers
// check the event itself, so a collision costs only time.
func terms(e *Event) []string {
	var found []string
	for _, t := range [...]struct{ field, value string }{
		{"t", e.AuditID}, {"t", e.BasedOn}, {"u", e.User}, {"c", e.Client}, {"a", string(e.Action)},
	} {
		if t.value != "" {
			sum := sha256.Sum256([]byte(t.field + t.value))
			found = append(found, string(sum[:8]))
		}
	}
	return found
}

// remember adds a record to the history, and evicts the oldest to make room.
func (r *Recorder) remember(ctx context.Context, id eventID, rec *Record) error {
	if r.keep <= 0 {
		return nil
	}
	member, err := encode(id, rec)
	if err != nil {
		return err
	}
	return r.db.Update(ctx, space, func(tx *store.Tx) error {
		oldest, err := tx.Page(ctx, store.Range{Index: eventIndex, Keep: r.keep - 1, Limit: maxEvictions})
		if err != nil {
			return err
		}
		for _, evicted := range oldest.Members {
			id, old, err := r.decode(evicted)
			if err != nil {
				return err
			}
			tx.Remove(eventIndex, evicted)
			for _, term := range terms(&old.Event) {
				tx.Remove(termIndex, term+string(id[:]))
			}
		}
		tx.Add(eventIndex, member, store.Forever)
		for _, term := range terms(&rec.Event) {
			tx.Add(termIndex, term+string(id[:]), store.Forever)
		}
		return nil
	})
}

// History returns a page of records, newest first, and the cursor of the next
// page if there may be one. With several filters a page can be short, or empty.
func (r *Recorder) History(ctx context.Context, q Query) (records []Record, next string, err error) {
	var before string
	if q.Cursor != "" {
		id, ok := parseID(q.Cursor)
		if !ok {
			return nil, "", ErrCursor
		}
		before = string(id[:])
	}
	limit := min(q.Limit, maxLimit)
	if limit <= 0 {
		limit = defaultLimit
	}
	want := Event{User: clip(q.User), Client: clip(q.Client), AuditID: clip(q.AuditID), Action: q.Action}
	for examined, batch := 0, limit+1; examined < maxExamined; examined, batch = examined+batch, maxLimit {
		members, more, err := r.candidates(ctx, terms(&want), before, batch)
		if err != nil {
			return nil, "", err
		}
		for _, member := range members {
			id, rec, err := r.decode(member)
			if err != nil {
				return nil, "", fmt.Errorf("audit event %s: %w", id, err)
			}
			if rec.matches(&want) {
				if len(records) == limit {
					return records, next, nil
				}
				records = append(records, rec)
			}
			before, next = string(id[:]), rec.ID
		}
		if !more {
			return records, "", nil
		}
	}
	return records, next, nil
}

func (e *Event) matches(want *Event) bool {
	return (want.User == "" || want.User == e.User) &&
		(want.Client == "" || want.Client == e.Client) &&
		(want.Action == "" || want.Action == e.Action) &&
		(want.AuditID == "" || want.AuditID == e.AuditID || want.AuditID == e.BasedOn)
}

// candidates returns up to n members of eventIndex older than the id before,
// among those that have the first of the terms.
func (r *Recorder) candidates(ctx context.Context, terms []string, before string, n int) (members []string, more bool, err error) {
	if len(terms) == 0 {
		page, err := r.db.Page(ctx, space, store.Range{Index: eventIndex, After: before, Limit: n, Reverse: true})
		return page.Members, len(page.Members) == n, err
	}
	term := terms[0]
	if before != "" {
		before = term + before
	}
	page, err := r.db.Page(ctx, space, store.Range{Index: termIndex, Prefix: term, After: before, Limit: n, Reverse: true})
	if err != nil || len(page.Members) == 0 {
		return nil, false, err
	}
	query := store.Query{Space: space}
	for _, member := range page.Members {
		query.Ranges = append(query.Ranges, store.Range{Index: eventIndex, Prefix: member[len(term):], Limit: 1})
	}
	result, err := r.db.Read(ctx, query)
	for _, found := range result.Pages {
		members = append(members, found.Members...)
	}
	// Eviction takes the oldest, so nothing follows an event that has gone.
	return members, len(members) == n, err
}
