package console

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"strings"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens"
)

// An activity is an audit record as a page shows it.
type activity struct {
	audit.Record
	Sentence []phrase
	// Explain is the page that says how the user stands at the client now, for a refusal that has both.
	Explain string
}

func (s *console) activities(ctx context.Context, records []audit.Record) ([]activity, error) {
	n := &names{console: s, users: map[string]phrase{}, clients: map[string]phrase{}}
	out := make([]activity, len(records))
	for i, r := range records {
		out[i] = activity{Record: r, Sentence: spell(patternOf(&r), func(blank string) []phrase { return n.fill(ctx, &r, blank) })}
		if r.Failed && n.users[r.User].Path != "" && n.clients[r.Client].Path != "" {
			out[i].Explain = path("explain") + "?" + url.Values{"user": {r.User}, "client": {r.Client}}.Encode()
		}
	}
	return out, n.err
}

// names looks each user and client up once. The history outlives them, so only
// those that still have a page get a link.
type names struct {
	*console
	users, clients map[string]phrase
	err            error
}

func (n *names) fill(ctx context.Context, r *audit.Record, blank string) []phrase {
	switch {
	case blank == "by":
		return n.initiator(ctx, r.Initiator)
	case blank == "kind":
		return []phrase{{Text: strings.ReplaceAll(r.Kind, "_", " ")}}
	case blank == "user", blank == "target" && r.Kind == "user":
		return []phrase{n.user(ctx, r.User)}
	case blank == "client", blank == "target" && r.Kind == "client":
		return []phrase{n.client(ctx, r.Client)}
	case blank == "group":
		return []phrase{{r.Target, true, path("groups", r.Target)}}
	}
	return []phrase{{Text: r.Target, Strong: true}}
}

func (n *names) initiator(ctx context.Context, who audit.Initiator) []phrase {
	switch {
	case who.Kind == audit.BySystem:
		return []phrase{{Text: "Tenure"}}
	case who.ID == "":
		return []phrase{{Text: "someone"}}
	case who.Kind == audit.ByUser:
		return []phrase{n.user(ctx, who.ID)}
	case who.Kind == audit.ByClient:
		return []phrase{n.client(ctx, who.ID)}
	case who.Kind == audit.BySCIM, who.Kind == audit.ByUpstream:
		return []phrase{{Text: "the upstream "}, {Text: who.ID, Strong: true}}
	}
	return []phrase{{Text: "the admin token "}, {Text: who.ID, Strong: true}}
}

func (n *names) user(ctx context.Context, id string) phrase {
	p, ok := n.users[id]
	if ok || id == "" || tokens.IsServiceUser(id) {
		return cmp.Or(p, phrase{Text: cmp.Or(id, "someone"), Strong: id != ""})
	}
	p = phrase{Text: id, Strong: true}
	if u, err := n.People.User(ctx, id); n.found(err) {
		p.Path = path("users", id)
		if !u.Local() { // Such an id is a hash, which tells a reader nothing.
			p.Text = cmp.Or(u.Email, u.Name, id)
		}
	}
	n.users[id] = p
	return p
}

// client leads an application credential to its owner's account, where it is listed.
func (n *names) client(ctx context.Context, id string) phrase {
	p, ok := n.clients[id]
	if ok || id == "" {
		return cmp.Or(p, phrase{Text: "any client"})
	}
	p = phrase{Text: id, Strong: true}
	switch c, err := n.Catalog.Client(ctx, id); {
	case !n.found(err):
	case c.Credential != nil:
		p.Text, p.Path = c.Name, path("users", c.Credential.Owner, "account")
	default:
		p.Path = path("clients", id)
	}
	n.clients[id] = p
	return p
}

func (n *names) found(err error) bool {
	if !errors.Is(err, store.ErrNotFound) {
		n.err = cmp.Or(n.err, err)
	}
	return err == nil
}
