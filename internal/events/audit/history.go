package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

const (
	defaultLimit = 50
	maxLimit     = 500
	// maxExamined bounds the work for one page of a query with several filters.
	maxExamined = 2000
)

// ErrCursor means that a query's cursor did not come from History.
var ErrCursor = errors.New("the cursor is not one of the audit history")

// An Outcome is CADF's word for whether an event succeeded.
type Outcome string

// The outcomes.
const (
	Success Outcome = "success"
	Failure Outcome = "failure"
)

// Outcome returns whether the event succeeded.
func (e *Event) Outcome() Outcome {
	if e.Failed {
		return Failure
	}
	return Success
}

// A Query selects from the history. Every filter that is set must match.
type Query struct {
	User    string
	Client  string
	AuditID string // the token's own id, or that of the token it is based on
	Action  Action
	Outcome Outcome
	Reason  string
	// Reference finds the refusals of one request.
	Reference string
	// Since is the first instant to include, and Before the first to leave out.
	Since, Before time.Time
	// Wants is a filter of the caller's own.
	Wants  func(*Record) bool
	Cursor string
	Limit  int
}

// History returns a page of records, newest first, and the cursor of the next
// page if there may be one. With several filters a page can be short, or empty.
func (r *Recorder) History(ctx context.Context, q Query) (records []Record, next string, err error) {
	before, err := q.start()
	if err != nil {
		return nil, "", err
	}
	limit := min(q.Limit, maxLimit)
	if limit <= 0 {
		limit = defaultLimit
	}
	q.User, q.Client, q.AuditID = clip(q.User), clip(q.Client), clip(q.AuditID)
	for examined, batch := 0, limit+1; examined < maxExamined; examined, batch = examined+batch, maxLimit {
		found, more, err := r.candidates(ctx, &q, before, batch)
		if err != nil {
			return nil, "", err
		}
		for _, c := range found {
			id, rec, err := c.shelf.decode(c.member)
			switch {
			case err != nil:
				return nil, "", fmt.Errorf("audit event %s: %w", id, err)
			case rec.Time.Before(q.Since):
				return records, "", nil
			case !q.matches(&rec):
			case len(records) == limit:
				return records, next, nil
			default:
				rec.Observer = r.issuer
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

// Oldest returns the time of the oldest event that is no refusal, or zero if there
// is none. The history may hold refusals from before then, but not what led to them.
func (r *Recorder) Oldest(ctx context.Context) (time.Time, error) {
	page, err := r.db.Page(ctx, space, store.Range{Index: mainShelf.events, Limit: 1})
	if err != nil || len(page.Members) == 0 {
		return time.Time{}, err
	}
	at, _ := store.CutRank(page.Members[0])
	return at, nil
}

// start returns what all ids of the page sort before, or "" for no bound.
func (q *Query) start() (before string, err error) {
	if !q.Before.IsZero() {
		before = store.Rank(q.Before)
	}
	if q.Cursor == "" {
		return before, nil
	}
	id, ok := parseID(q.Cursor)
	if !ok {
		return "", ErrCursor
	}
	return min(string(id[:]), cmp.Or(before, string(id[:]))), nil
}

func (q *Query) matches(rec *Record) bool {
	return (q.User == "" || q.User == rec.User) &&
		(q.Client == "" || q.Client == rec.Client) &&
		(q.Action == "" || q.Action == rec.Action) &&
		(q.AuditID == "" || q.AuditID == rec.AuditID || q.AuditID == rec.BasedOn) &&
		(q.Outcome == "" || q.Outcome == rec.Outcome()) &&
		(q.Reason == "" || q.Reason == rec.Reason) &&
		(q.Reference == "" || q.Reference == rec.Initiator.RequestID) &&
		(q.Wants == nil || q.Wants(rec))
}

func (q *Query) shelves() []shelf {
	switch {
	case q.Reference != "":
		return []shelf{knownShelf, strangerShelf}
	case q.Outcome == Success:
		return []shelf{mainShelf}
	}
	return []shelf{mainShelf, knownShelf, strangerShelf}
}

// A candidate is a member of a shelf's events or, until that is read, its id.
type candidate struct {
	shelf  shelf
	member string
}

// candidates returns the n newest events that are older than before, among
// those that have the query's narrowest term.
func (r *Recorder) candidates(ctx context.Context, q *Query, before string, n int) (found []candidate, more bool, err error) {
	var term string
	if terms := knownShelf.termsOf(&Event{User: q.User, Client: q.Client, AuditID: q.AuditID, Action: q.Action}, q.Reference); len(terms) > 0 {
		term = terms[0]
	}
	if before != "" {
		before = term + before
	}
	shelves, ranges := q.shelves(), []store.Range{}
	for _, sh := range shelves {
		index := sh.terms
		if term == "" {
			index = sh.events
		}
		ranges = append(ranges, store.Range{Index: index, Prefix: term, After: before, Limit: n, Reverse: true})
	}
	result, err := r.db.Read(ctx, store.Query{Space: space, Ranges: ranges})
	if err != nil {
		return nil, false, err
	}
	for i, page := range result.Pages {
		for _, member := range page.Members {
			found = append(found, candidate{shelves[i], member[len(term):]})
		}
	}
	slices.SortFunc(found, func(a, b candidate) int { return cmp.Compare(b.member, a.member) })
	found, more = found[:min(len(found), n)], len(found) >= n
	if term != "" && len(found) > 0 {
		found, err = r.load(ctx, found)
	}
	return found, more, err
}

// load turns ids into events, and leaves out those that were evicted meanwhile.
func (r *Recorder) load(ctx context.Context, ids []candidate) (events []candidate, err error) {
	query := store.Query{Space: space}
	for _, c := range ids {
		query.Ranges = append(query.Ranges, store.Range{Index: c.shelf.events, Prefix: c.member, Limit: 1})
	}
	result, err := r.db.Read(ctx, query)
	for i, page := range result.Pages {
		for _, member := range page.Members {
			events = append(events, candidate{ids[i].shelf, member})
		}
	}
	return events, err
}
