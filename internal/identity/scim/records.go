package scim

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	scimerrors "github.com/elimity-com/scim/errors"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/store"
)

const (
	maxResource = 64 << 10 // bytes, without a group's members
	batchSize   = 1000
)

// A record is a resource as its client wrote it, but for a group's members.
type record struct {
	JSON     []byte    `cbor:"1,keyasint"`
	Created  time.Time `cbor:"2,keyasint"`
	Modified time.Time `cbor:"3,keyasint"`
}

// A resource is a decoded record.
type resource struct {
	id                string
	attributes        object
	created, modified time.Time
}

// The names of a kind's records and indexes. A name is claimed by a record,
// since a commit checks records and not indexes.
func (k kind) record(id string) string  { return k.name + ":" + id }
func (k kind) claim(name string) string { return k.name + "-name:" + config.Fold(name) }
func (k kind) index() string            { return k.name + "s" }
func (k kind) externalIndex() string    { return k.name + "s-by-external-id" }

func pair(a, b string) string { return a + "\x00" + b }

// position orders by creation, so that paging is not upset by new resources.
func (r *resource) position() string { return pair(store.Rank(r.created), r.id) }

// find returns nil if there is no such resource.
func (k kind) find(ctx context.Context, tx *store.Tx, id string) (*resource, error) {
	var stored record
	if found, err := tx.Get(ctx, k.record(id), &stored); err != nil || !found {
		return nil, err
	}
	r := &resource{id: id, created: stored.Created, modified: stored.Modified}
	return r, json.Unmarshal(stored.JSON, &r.attributes)
}

func (k kind) get(ctx context.Context, tx *store.Tx, id string) (*resource, error) {
	r, err := k.find(ctx, tx, id)
	if err == nil && r == nil {
		return nil, scimerrors.ScimErrorResourceNotFound(id)
	}
	return r, err
}

// findAll returns those of the resources that exist, in one round trip.
func (k kind) findAll(ctx context.Context, tx *store.Tx, ids []string) (found []*resource, err error) {
	var q store.Query
	for _, id := range ids {
		q.Records = append(q.Records, k.record(id))
	}
	if len(ids) > 0 {
		err = tx.Fetch(ctx, q)
	}
	for i := 0; err == nil && i < len(ids); i++ {
		var r *resource
		if r, err = k.find(ctx, tx, ids[i]); r != nil {
			found = append(found, r)
		}
	}
	return found, err
}

func (k kind) put(ctx context.Context, tx *store.Tx, old, next *resource) error {
	data, err := json.Marshal(next.attributes)
	if err != nil || len(data) > maxResource {
		return badRequest(scimerrors.ScimTypeInvalidValue, fmt.Sprintf("a resource may have %d KiB of attributes", maxResource>>10))
	}
	name := text(next.attributes, k.nameField)
	if config.Fold(name) == "" {
		kind := scimerrors.ScimTypeInvalidValue
		if _, given := next.attributes[k.nameField]; !given {
			kind = scimerrors.ScimTypeMutability
		}
		return badRequest(kind, k.nameField+" is required")
	}
	owner := next.id
	if _, err := tx.Get(ctx, k.claim(name), &owner); err != nil {
		return err
	}
	if owner != next.id {
		return conflict(fmt.Sprintf("the %s %q is taken", k.nameField, name))
	}
	if old != nil {
		if claim := k.claim(text(old.attributes, k.nameField)); claim != k.claim(name) {
			tx.Delete(claim)
		}
		tx.Remove(k.externalIndex(), old.external())
	}
	tx.Put(k.record(next.id), record{data, next.created, next.modified}, store.Forever)
	tx.Put(k.claim(name), next.id, store.Forever)
	tx.Add(k.index(), next.position(), store.Forever)
	if text(next.attributes, "externalId") != "" {
		tx.Add(k.externalIndex(), next.external(), store.Forever)
	}
	return nil
}

func (r *resource) external() string { return pair(text(r.attributes, "externalId"), r.id) }

func (k kind) delete(tx *store.Tx, r *resource) {
	tx.Delete(k.record(r.id))
	tx.Delete(k.claim(text(r.attributes, k.nameField)))
	tx.Remove(k.index(), r.position())
	tx.Remove(k.externalIndex(), r.external())
}

// ids returns the ids that end the members under a prefix, up to limit of them if it is not negative.
func (t *tenant) ids(ctx context.Context, index, prefix string, limit int) (ids []string, err error) {
	r := store.Range{Index: index, Prefix: prefix, Limit: batchSize}
	for limit < 0 || len(ids) < limit {
		page, err := t.DB.Page(ctx, t.space, r)
		if err != nil {
			return nil, err
		}
		for _, r.After = range page.Members {
			ids = append(ids, store.Named(r.After))
		}
		if len(page.Members) < r.Limit {
			break
		}
	}
	return ids, nil
}

// paired returns all that an index pairs with a.
func (t *tenant) paired(ctx context.Context, index, a string) ([]string, error) {
	return t.ids(ctx, index, pair(a, ""), -1)
}
