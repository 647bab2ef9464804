package permit

import (
	"context"
	"errors"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store"
)

// LinkStands reports whether the issuer of a one-time link could still issue it. So a link
// ends when its issuer loses their role, and the helpdesk's when its user gains one.
func (g *Guard) LinkStands(ctx context.Context, issuer audit.Initiator, user string) (bool, error) {
	var a Actor
	switch issuer.Kind {
	case audit.ByAdmin:
		for _, t := range g.Config.Admin.AllTokens() {
			if t.Name == issuer.ID {
				a.Role = t.Role
			}
		}
	case audit.ByUser:
		u, err := g.People.User(ctx, issuer.ID)
		if err == nil {
			a, err = g.ActorOf(ctx, u)
		}
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return false, err
		}
	default: // The provider issued it, or the first release, which kept no issuer.
		return true, nil
	}
	return g.allows(ctx, a, IssueLinks, Target{User: user})
}
