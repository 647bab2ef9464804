package directory

import (
	"context"
	"slices"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// What each kind of change takes away. An event is as narrow as the loss, so
// that a token which never rested on it lives on.

// userLosses returns nil if the change takes nothing away.
func (cat *Catalog) userLosses(old, next *User) func(context.Context) ([]revocation.Selectors, error) {
	if old == nil {
		return nil
	}
	if old.Generation != next.Generation {
		return certain(revocation.Selectors{UserID: old.ID})
	}
	before, after := cat.Rules().holdingsOf(old), cat.Rules().holdingsOf(next)
	var groups []string
	for _, h := range before.groups {
		if after.group(h.group).shortOf(h.tenure) {
			groups = append(groups, h.group)
		}
	}
	if len(groups) == 0 {
		return nil
	}
	return func(ctx context.Context) (losses []revocation.Selectors, err error) {
		for _, group := range groups {
			losses = append(losses, revocation.Selectors{UserID: old.ID, GroupID: group})
		}
		projects, clients, err := cat.naming(ctx, "", groups)
		for _, p := range projects {
			for role, members := range p.Roles {
				if after.among(&members).shortOf(before.among(&members)) {
					losses = append(losses, revocation.Selectors{UserID: old.ID, ProjectID: p.ID, RoleID: role})
				}
			}
		}
		for _, c := range clients {
			if after.among(c.Spec.Allow).shortOf(before.among(c.Spec.Allow)) {
				losses = append(losses, revocation.Selectors{UserID: old.ID, ConsumerID: c.Spec.ID})
			}
		}
		return losses, err
	}
}

func narrows(before, after *config.Members) bool {
	return after != nil && (before == nil || len(without(before.Users, after.Users))+len(without(before.Groups, after.Groups)) > 0)
}

func (cat *Catalog) allowLosses(ctx context.Context, client string, before, after *config.Members) (losses []revocation.Selectors, err error) {
	var users []string
	err = cat.dependents.ClientUsers(ctx, client, func(id string) error {
		users = append(users, id)
		return nil
	})
	if err != nil {
		return nil, err
	}
	users, err = cat.losers(ctx, users, before, after)
	for _, id := range users {
		losses = append(losses, revocation.Selectors{UserID: id, ConsumerID: client})
	}
	return losses, err
}

func (cat *Catalog) projectLosses(ctx context.Context, old, next *Project) (losses []revocation.Selectors, err error) {
	if old.Domain != next.Domain { // Disabling the new domain would miss the old tokens.
		return []revocation.Selectors{{ProjectID: old.ID}}, nil
	}
	for role, before := range old.Roles {
		after, loss := next.Roles[role], revocation.Selectors{ProjectID: old.ID, RoleID: role}
		users, groups := without(before.Users, after.Users), without(before.Groups, after.Groups)
		if len(after.Users)+len(after.Groups) == 0 && len(users)+len(groups) > 0 {
			losses = append(losses, loss)
			continue
		}
		for _, group := range groups {
			members, err := cat.idsUnder(ctx, usersSpace, memberIndex, groupTerm(group)+"\x00")
			if err != nil {
				return nil, err
			}
			users = append(users, members...)
		}
		if users, err = cat.losers(ctx, users, &before, &after); err != nil {
			return nil, err
		}
		for _, loss.UserID = range users {
			losses = append(losses, loss)
		}
	}
	return losses, nil
}

// losers returns those of the users who are worse off among after than among before.
func (cat *Catalog) losers(ctx context.Context, users []string, before, after *config.Members) ([]string, error) {
	users = sortedSet(users)
	err := parallel.Each(ctx, parallelism, users, func(i int, id string) error {
		u, err := cat.findUser(ctx, id)
		if u == nil {
			users[i] = ""
		} else if h := cat.Rules().holdingsOf(u); !h.among(after).shortOf(h.among(before)) {
			users[i] = ""
		}
		return err
	})
	return slices.DeleteFunc(users, func(id string) bool { return id == "" }), err
}
