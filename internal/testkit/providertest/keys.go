package providertest

import (
	"github.com/tenure-oidc/tenure/internal/keys"
	"github.com/tenure-oidc/tenure/internal/store"
)

// spareKeys holds the key records of finished tests, since making RSA keys
// takes longer than most tests. Providers that run together never share one.
var spareKeys = make(chan []byte, 16)

// borrowKeys puts spare keys into an empty store. Call keep once the provider
// has opened them, or made its own.
func (p *Provider) borrowKeys() (keep func()) {
	p.t.Helper()
	if p.Config.Secret != masterSecret || len(p.Config.PreviousSecrets) > 0 || p.storedKeys() != nil {
		return func() {}
	}
	select {
	case record := <-spareKeys:
		check(p.t, p.Store.Commit(p.t.Context(), store.Change{
			Space: store.Catalog, ID: 1, Puts: []store.Put{{Name: keys.Record, Data: record}},
		}))
	default:
	}
	return func() {
		check(p.t, p.App.Core.Keys.Maintain(p.t.Context()))
		record := p.storedKeys()
		p.t.Cleanup(func() {
			select {
			case spareKeys <- record:
			default:
			}
		})
	}
}

func (p *Provider) storedKeys() []byte {
	res, err := p.Store.Read(p.t.Context(), store.Query{Space: store.Catalog, Records: []string{keys.Record}})
	check(p.t, err)
	return []byte(res.Records[0].Data)
}
