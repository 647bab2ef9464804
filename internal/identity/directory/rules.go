package directory

import "github.com/tenure-oidc/tenure/internal/config"

// Rules are the settings that decide what a user holds.
type Rules struct{ cfg *config.Config }

// Rules returns the rules that are in force.
func (cat *Catalog) Rules() *Rules { return &Rules{cat.cfg} }

// Upstream returns the settings of an upstream, or nil.
func (rules *Rules) Upstream(id string) *config.Upstream {
	for i := range rules.cfg.Upstreams {
		if rules.cfg.Upstreams[i].ID == id {
			return &rules.cfg.Upstreams[i]
		}
	}
	return nil
}
