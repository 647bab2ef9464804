package scim

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/elimity-com/scim"
	"github.com/elimity-com/scim/optional"

	"github.com/tenure-oidc/tenure/internal/store"
)

// resources serves one kind for one tenant. It is the library's ResourceHandler.
type resources struct {
	*tenant
	kind
}

func (h *resources) resourceType() scim.ResourceType {
	t := scim.ResourceType{ID: optional.NewString(h.name), Name: h.name, Endpoint: "/" + h.name + "s", Schema: h.schema, Handler: h}
	for _, e := range h.extensions {
		t.SchemaExtensions = append(t.SchemaExtensions, scim.SchemaExtension{Schema: e})
	}
	return t
}

func (h *resources) location(id string) string {
	return h.baseURL + "/" + h.name + "s/" + url.PathEscape(id)
}

// An edit turns a resource's attributes into what they should be.
type edit struct {
	apply func(attributes object) error
	// members, unless nil, lists the only members of a group that apply looks at.
	members []string
}

func (h *resources) replaceWith(given scim.ResourceAttributes) edit {
	return edit{apply: func(attributes object) error {
		clear(attributes)
		maps.Copy(attributes, given)
		for _, attr := range h.schema.Attributes {
			if attr.MultiValued() { // The library lets one value pass for a list.
				attributes[attr.Name()] = append([]any(nil), list(attributes[attr.Name()])...)
			}
		}
		return nil
	}}
}

// Create implements RFC 7644 §3.3.
func (h *resources) Create(r *http.Request, given scim.ResourceAttributes) (scim.Resource, error) {
	id, err := h.newID(r.Context(), given)
	if err != nil {
		return scim.Resource{}, failed(r, err)
	}
	written, err := h.write(r.Context(), id, true, h.replaceWith(given))
	return h.reply(r, written, err)
}

func (h *resources) newID(ctx context.Context, given object) (string, error) {
	if h.name == kindUser {
		return h.People.ProvisionID(ctx, h.upstream, h.key(given))
	}
	return strings.ToLower(rand.Text()), nil
}

// Get implements RFC 7644 §3.4.1.
func (h *resources) Get(r *http.Request, id string) (scim.Resource, error) {
	found, err := h.get(r.Context(), h.DB.Begin(h.space), id)
	return h.reply(r, found, err)
}

// Replace implements RFC 7644 §3.5.1.
func (h *resources) Replace(r *http.Request, id string, given scim.ResourceAttributes) (scim.Resource, error) {
	written, err := h.write(r.Context(), id, false, h.replaceWith(given))
	return h.reply(r, written, err)
}

// Patch implements RFC 7644 §3.5.2.
func (h *resources) Patch(r *http.Request, id string, ops []scim.PatchOperation) (scim.Resource, error) {
	s := h.scope()
	written, err := h.write(r.Context(), id, false, edit{members: membersNamed(ops), apply: func(attributes object) error {
		allowed := workFor(attributes, ops)
		for _, op := range ops {
			if err := s.apply(attributes, op, &allowed); err != nil {
				return err
			}
		}
		return nil
	}})
	if h.name == kindGroup && !s.projection(r).only { // 204, as a group can be huge.
		return scim.Resource{}, failed(r, err)
	}
	return h.reply(r, written, err)
}

// Delete implements RFC 7644 §3.6.
func (h *resources) Delete(r *http.Request, id string) error {
	if h.name == kindUser {
		return failed(r, h.deleteUser(r.Context(), id))
	}
	return failed(r, h.deleteGroup(r.Context(), id))
}

func (h *resources) write(ctx context.Context, id string, create bool, e edit) (next *resource, err error) {
	err = h.DB.Update(ctx, h.space, func(tx *store.Tx) error {
		old, err := h.find(ctx, tx, id)
		switch {
		case err != nil:
			return err
		case create && old != nil:
			return conflict("the user " + id + " has the same " + h.upstream.SCIM.Attribute)
		case create:
			next = &resource{id: id, attributes: object{}, created: h.Now()}
		default:
			if next, err = h.get(ctx, tx, id); err != nil { // a second copy
				return err
			}
		}
		next.modified = h.Now()
		tx.Durable()
		if h.name == kindUser {
			return h.writeUser(ctx, tx, old, next, e)
		}
		return h.writeGroup(ctx, tx, old, next, e)
	})
	// An admin has unlinked the user. The record must not keep their name from a new one.
	if errors.Is(err, store.ErrNotFound) {
		err = cmp.Or(h.forgetUser(ctx, id), err)
	}
	return next, err
}

// reply presents the outcome of a call.
func (h *resources) reply(r *http.Request, res *resource, err error) (scim.Resource, error) {
	return h.present(r, h.scope().projection(r), res, err)
}

func (h *resources) present(r *http.Request, p projection, res *resource, err error) (scim.Resource, error) {
	if err == nil && p.shows("members") {
		err = h.loadMembers(r.Context(), res)
	}
	if err != nil {
		return scim.Resource{}, failed(r, err)
	}
	p.apply(res.attributes)
	prune(res.attributes)
	res.attributes["id"] = res.id // The library answers 204 for a resource with no attributes.
	return scim.Resource{ID: res.id, Attributes: res.attributes, Meta: scim.Meta{Created: &res.created, LastModified: &res.modified}}, nil
}
