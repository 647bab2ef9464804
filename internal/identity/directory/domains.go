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
func (cat *Catalog) Active(ctx context.Context, u *User) (bool, error) {
	if u.Disabled {
		return false, nil
	}
	return cat.domainEnabled(ctx, cat.cache.Load(), u.Domain)
}

func (cat *Catalog) domainEnabled(ctx context.Context, cached *cache, id string) (bool, error) {
	disabled := cached.disabled.Load()
	if disabled == nil {
		disabled = new([]string)
		if _, err := cat.db.Get(ctx, store.Catalog, domainsRecord, disabled); err != nil {
			return false, err
		}
		cached.disabled.Store(disabled)
	}
	return !slices.Contains(*disabled, id), nil
}

func (rules *Rules) isDomain(id string) bool {
	return id == config.DefaultDomain || rules.Upstream(id) != nil
}

// Domains returns the default domain and those of the upstreams.
func (cat *Catalog) Domains(ctx context.Context) ([]Domain, error) {
	var disabled []string
	if _, err := cat.db.Get(ctx, store.Catalog, domainsRecord, &disabled); err != nil {
		return nil, err
	}
	domains := []Domain{{config.DefaultDomain, slices.Contains(disabled, config.DefaultDomain)}}
	for _, up := range cat.cfg.Upstreams {
		domains = append(domains, Domain{up.ID, slices.Contains(disabled, up.ID)})
	}
	return domains, nil
}

// SetDomainDisabled disables a domain, which ends the tokens of its users and
// of its projects, or enables it.
func (cat *Catalog) SetDomainDisabled(ctx context.Context, id string, disabled bool) error {
	if !cat.Rules().isDomain(id) {
		return notFound(kindDomain, id)
	}
	return cat.commit(ctx, store.Catalog, func(tx *store.Tx) (effect, error) {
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
