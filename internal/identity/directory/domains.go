package directory

import (
	"context"
	"slices"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// Active reports whether the user and their domain are enabled.
func (d *Directory) Active(ctx context.Context, u *User) (bool, error) {
	if u.Disabled {
		return false, nil
	}
	return d.domainEnabled(ctx, d.cache.Load(), u.Domain)
}

func (d *Directory) domainEnabled(ctx context.Context, cached *cache, id string) (bool, error) {
	disabled := cached.disabled.Load()
	if disabled == nil {
		disabled = new([]string)
		if _, err := d.db.Get(ctx, store.Catalog, domainsRecord, disabled); err != nil {
			return false, err
		}
		cached.disabled.Store(disabled)
	}
	return !slices.Contains(*disabled, id), nil
}

func (d *Directory) isDomain(id string) bool {
	return id == config.DefaultDomain || d.Upstream(id) != nil
}

// Domains returns the default domain and those of the upstreams.
func (d *Directory) Domains(ctx context.Context) ([]Domain, error) {
	var disabled []string
	if _, err := d.db.Get(ctx, store.Catalog, domainsRecord, &disabled); err != nil {
		return nil, err
	}
	domains := []Domain{{config.DefaultDomain, slices.Contains(disabled, config.DefaultDomain)}}
	for _, up := range d.cfg.Upstreams {
		domains = append(domains, Domain{up.ID, slices.Contains(disabled, up.ID)})
	}
	return domains, nil
}

// SetDomainDisabled disables a domain, which ends the tokens of its users and
// of its projects, or enables it.
func (d *Directory) SetDomainDisabled(ctx context.Context, id string, disabled bool) error {
	if !d.isDomain(id) {
		return notFound(kindDomain, id)
	}
	return d.commit(ctx, store.Catalog, func(tx *store.Tx) (effect, error) {
		var list []string
		if _, err := tx.Get(ctx, domainsRecord, &list); err != nil {
			return effect{}, err
		}
		if list = without(list, []string{id}); disabled {
			list = append(list, id)
		}
		tx.Put(domainsRecord, list, store.Forever)
		tx.Announce()
		return toggled(audit.Event{Kind: kindDomain, Target: id}, disabled, revocation.Selectors{DomainID: id}), nil
	})
}
