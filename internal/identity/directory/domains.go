package directory

import (
	"context"
	"slices"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// Domains returns the default domain and those of the upstreams.
func (cat *Catalog) Domains(ctx context.Context) ([]Domain, error) {
	if _, err := cat.db.Sync(ctx); err != nil {
		return nil, err
	}
	rules := cat.Rules()
	domains := []Domain{{config.DefaultDomain, !rules.domainEnabled(config.DefaultDomain)}}
	for _, up := range cat.cfg.Upstreams {
		domains = append(domains, Domain{up.ID, !rules.domainEnabled(up.ID)})
	}
	return domains, nil
}

// Disabling returns the rules as they would be with one more domain disabled.
func (rules *Rules) Disabling(domain string) *Rules {
	next := *rules
	next.disabledDomains = append(slices.Clone(rules.disabledDomains), domain)
	return &next
}

// SetDomainDisabled disables a domain, which ends the tokens of its users, of
// its projects and of the logins through its upstream, or enables it.
func (cat *Catalog) SetDomainDisabled(ctx context.Context, id string, disabled bool) error {
	if !cat.Rules().isDomain(id) {
		return notFound(kindDomain, id)
	}
	if disabled {
		if err := propose(ctx, Proposal{Domain: id}); err != nil {
			return err
		}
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
