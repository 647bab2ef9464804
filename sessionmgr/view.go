package sessionmgr

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// A view is one attempt at one transaction on one user's space.
//
// Its getters return nil for what does not exist. They also return nil once the
// store has failed, and that failure then replaces whatever the caller
// concludes, so rules read without error checks and an outage is never a refusal.
type view struct {
	*Manager
	ctx  context.Context //nolint:containedctx // A view ends with its call.
	tx   *store.Tx
	user string
	now  time.Time
	err  error

	decoded map[string]any
	// supposed is an event that a dry run treats as recorded.
	supposed *revocation.Event

	// What follows a successful commit.
	revocations []revocation.Event
	audits      []audit.Event
}

// transact fetches the user's account, the head of the log and the query in one
// round trip, runs fn, and commits what it wrote, if anything.
func (m *Manager) transact(ctx context.Context, user string, q store.Query, fn func(*view) error) error {
	q.Records = append(q.Records, directory.UserRecord)
	var v *view
	err := m.core.DB.Update(ctx, store.UserSpace(user), func(tx *store.Tx) error {
		if err := m.core.Directory.Fetch(ctx, tx, q); err != nil {
			return err
		}
		v = &view{Manager: m, ctx: ctx, tx: tx, user: user, now: m.core.Now(), decoded: map[string]any{}}
		err := fn(v)
		return cmp.Or(v.err, err)
	})
	if err != nil {
		return err
	}
	if len(v.revocations) > 0 {
		_, err = m.core.Feed.Revoke(ctx, v.revocations...)
	}
	if len(v.audits) > 0 {
		m.core.Audit.Record(ctx, v.audits...)
	}
	return err
}

func records(names ...string) store.Query { return store.Query{Records: names} }

func load[T any](v *view, name string) *T {
	if cached, ok := v.decoded[name]; ok {
		record, _ := cached.(*T)
		return record
	}
	if v.err != nil {
		return nil
	}
	record, kept := new(T), strings.Clone(name) // So that a name that is known stays on the stack.
	var found bool
	if found, v.err = v.tx.Get(v.ctx, kept, record); !found || v.err != nil {
		record = nil
	}
	v.decoded[kept] = record
	return record
}

// put writes a record, and lets the getters return it from now on.
func (v *view) put(name string, record any, ttl time.Duration) {
	v.decoded[name] = record
	v.tx.Put(name, record, ttl)
}

func (v *view) account() *directory.User {
	return load[directory.StoredUser](v, directory.UserRecord).User(v.user)
}

func (v *view) login(sid string) *login        { return load[login](v, loginName(sid)) }
func (v *view) session(client string) *session { return load[session](v, sessionName(client)) }

func (v *view) roster() *roster {
	return cmp.Or(load[roster](v, rosterName), new(roster))
}

func (v *view) grant(id string) *grant {
	g := load[grant](v, grantName(id))
	if g != nil {
		g.id = id
	}
	return g
}

func (v *view) chain(id string) *chain {
	c := load[chain](v, chainName(id))
	if c != nil {
		c.id = id
	}
	return c
}

func (v *view) client(id string) *directory.Client {
	if v.err != nil {
		return nil
	}
	client, err := v.core.Directory.Client(v.ctx, id)
	if !errors.Is(err, directory.ErrNotFound) {
		v.err = err
	}
	return client
}

func (v *view) members(r store.Range) []string {
	var page store.Page
	if v.err == nil {
		page, v.err = v.tx.Page(v.ctx, r)
	}
	return page.Members
}

// allMembers pages through the members under a prefix.
func (v *view) allMembers(prefix string) []string {
	var all []string
	for r := everything(prefix); ; r.After = all[len(all)-1] {
		page := v.members(r)
		if all = append(all, page...); len(page) < r.Limit {
			return all
		}
	}
}

func everything(prefix string) store.Range {
	return store.Range{Index: indexName, Prefix: prefix, Limit: 1000}
}

// do runs a step that reaches outside the transaction, unless a read has failed.
func (v *view) do(step func() error) {
	if v.err == nil {
		v.err = step()
	}
}

// elsewhere writes to another space ahead of the commit.
func (v *view) elsewhere(space store.Space, write func(*store.Tx)) {
	v.do(func() error { return v.write(v.ctx, space, write) })
}

// write commits a change that depends on nothing.
func (m *Manager) write(ctx context.Context, space store.Space, write func(*store.Tx)) error {
	return m.core.DB.Update(ctx, space, func(tx *store.Tx) error {
		write(tx)
		return nil
	})
}

// revokeNow records an event ahead of the commit, so the rest of the view sees it.
func (v *view) revokeNow(s revocation.Selectors) {
	v.do(func() error {
		_, err := v.core.Feed.Revoke(v.ctx, revocation.Event{Selectors: s})
		return err
	})
}

// confirmRevoked waits for replicas to have an event that was already there. It
// may be from an earlier attempt at this request, which they did not acknowledge.
func (v *view) confirmRevoked() {
	v.do(func() error { return v.core.Feed.Confirm(v.ctx) })
}

// revokeAfter ends a client session, or one of its grants, once the commit is
// made. The commit notes the debt, for the sweep to pay if this node cannot.
func (v *view) revokeAfter(client, grantID string) {
	v.revocations = append(v.revocations, revocation.Event{Selectors: v.key(client, grantID).Selectors()})
	r := v.roster()
	r.Owed = append(r.Owed, owedEvent{client, grantID, v.seq()})
	v.put(rosterName, r, store.Forever)
	v.wake(v.now)
}

func (v *view) audit(e audit.Event) {
	e.User = v.user
	v.audits = append(v.audits, e)
}

// seq is the Seq of whatever this view creates.
func (v *view) seq() uint64 { return v.tx.Head().Last }

func (v *view) isService() bool { return tokens.IsServiceUser(v.user) }

func (v *view) key(client, grantID string) Key { return Key{v.user, client, grantID} }

// earliest returns the first of the times, where zero means never.
func earliest(times ...time.Time) time.Time {
	var first time.Time
	for _, t := range times {
		if !t.IsZero() && (first.IsZero() || t.Before(first)) {
			first = t
		}
	}
	return first
}

// reached reports whether an end, where zero means never, has come.
func (v *view) reached(end time.Time) bool { return !end.IsZero() && !v.now.Before(end) }
