package directory

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/feed"
	"github.com/tenure-oidc/tenure/internal/identity/password"
	"github.com/tenure-oidc/tenure/internal/keys"
	"github.com/tenure-oidc/tenure/internal/store"
)

// The kinds of refusal, for errors.Is. An error's text is safe to show to
// whoever asked for the change.
var (
	ErrNotFound    = errors.New("not found")
	ErrExists      = errors.New("already exists")
	ErrDeclared    = errors.New("declared in the settings file")
	ErrInvalid     = errors.New("invalid")
	ErrCredentials = errors.New("wrong username or password")
	ErrDisabled    = errors.New("the account is disabled")
)

type refusal struct {
	kind error
	text string
}

func (r refusal) Error() string { return r.text }
func (r refusal) Unwrap() error { return r.kind }

func refuse(kind error, format string, args ...any) error {
	return refusal{kind, fmt.Sprintf(format, args...)}
}

func notFound(kind, id string) error { return refuse(ErrNotFound, "there is no %s %q", kind, id) }
func exists(kind, id string) error   { return refuse(ErrExists, "the %s %q already exists", kind, id) }
func invalid(err error) error        { return refuse(ErrInvalid, "%v", err) }

func readOnly(kind, id string) error {
	return refuse(ErrDeclared, "the %s %q is declared in the settings file: change it there", kind, id)
}

// ignore returns err unless it is of the given kind.
func ignore(kind, err error) error {
	if errors.Is(err, kind) {
		return nil
	}
	return err
}

// Directory is safe for concurrent use, on any number of nodes.
type Directory struct {
	db     *store.DB
	feed   *feed.Feed
	ring   *keys.Ring
	audit  *audit.Recorder
	cfg    *config.Config
	now    func() time.Time
	hasher *password.Hasher

	cache atomic.Pointer[cache]
	// floor is the log's Floor when the file's entries were last written.
	floor     atomic.Uint64
	restoring singleflight.Group

	onDeclare      []func(ctx context.Context) error
	onDeleteUser   []func(ctx context.Context, id string) error
	onClientChange []func(ctx context.Context, id string, deleted bool) error
	clientUsers    func(ctx context.Context, client string, visit func(user string) error) error
}

// New returns a Directory. Register the hooks and call Declare before sharing it.
func New(db *store.DB, events *feed.Feed, ring *keys.Ring, rec *audit.Recorder, cfg *config.Config, now func() time.Time) *Directory {
	d := &Directory{db: db, feed: events, ring: ring, audit: rec, cfg: cfg, now: now, hasher: password.NewHasher()}
	d.clientUsers = func(ctx context.Context, _ string, visit func(string) error) error {
		ids, err := d.idsUnder(ctx, usersSpace, idIndex, "")
		for i := 0; err == nil && i < len(ids); i++ {
			err = visit(ids[i])
		}
		return err
	}
	d.cache.Store(newCache(store.Head{}))
	db.Watch(d.watch)
	return d
}

// OnDeclare registers fn to apply other settings of the file, at the end of Declare.
func (d *Directory) OnDeclare(fn func(ctx context.Context) error) {
	d.onDeclare = append(d.onDeclare, fn)
}

// OnDeleteUser registers fn to remove what a later user of the same id must not
// inherit. It runs once the user is disabled and before their record goes. If
// it fails, the deletion can be repeated.
func (d *Directory) OnDeleteUser(fn func(ctx context.Context, id string) error) {
	d.onDeleteUser = append(d.onDeleteUser, fn)
}

// OnClientChange registers fn to run after a client's settings changed, and
// between disabling and removing a client that is being deleted. For an
// application credential, it runs after the deletion.
func (d *Directory) OnClientChange(fn func(ctx context.Context, id string, deleted bool) error) {
	d.onClientChange = append(d.onClientChange, fn)
}

// FindClientUsersWith says how to visit everyone who may hold a client's
// tokens. Without it, narrowing a client's allow list visits every user.
func (d *Directory) FindClientUsersWith(each func(ctx context.Context, client string, visit func(user string) error) error) {
	d.clientUsers = each
}

// Upstream returns the settings of an upstream, or nil.
func (d *Directory) Upstream(id string) *config.Upstream {
	for i := range d.cfg.Upstreams {
		if d.cfg.Upstreams[i].ID == id {
			return &d.cfg.Upstreams[i]
		}
	}
	return nil
}

// Now returns the time by the directory's clock.
func (d *Directory) Now() time.Time { return d.now() }
