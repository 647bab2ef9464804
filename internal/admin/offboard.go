package admin

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
)

// An Offboarding lists what offboarding a user ended, as it stood just before.
type Offboarding struct {
	User string `json:"user"`
	// DryRun is set if nothing has ended yet.
	DryRun bool                         `json:"dry_run"`
	Logins []grants.AuthenticationEvent `json:"authentication_events"`
	Apps   []EndedApp                   `json:"apps"`
	Groups []string                     `json:"groups"`
	// Roles are those given to the user by name.
	Roles []EndedRole `json:"roles"`
	// AllowedAt and OwnerOf have the clients that named the user, and Requests those that they had asked for.
	AllowedAt   []string     `json:"allowed_at"`
	OwnerOf     []string     `json:"owner_of"`
	Requests    []string     `json:"requests"`
	Credentials []Credential `json:"credentials"`
	// Remaining says in sentences what only the settings file or an upstream can take away.
	Remaining []string `json:"remaining"`
	// LastAdmin is set in a dry run if the console has no other admin.
	LastAdmin bool `json:"last_admin,omitempty"`
}

// An EndedApp is a client at which the user had a live grant.
type EndedApp struct {
	Client  string `json:"client"`
	Name    string `json:"name"`
	Offline bool   `json:"offline"`
	// BackchannelLogout is unset if the app has no way to be told, and so may keep a session of its own.
	BackchannelLogout bool `json:"backchannel_logout"`
}

// An EndedRole is a role that named the user.
type EndedRole struct {
	Project string `json:"project"`
	Name    string `json:"name"`
}

// Offboard ends all that a leaver has, denies their requests, and keeps the account, disabled.
// Repeating a call that failed completes it.
func (s *Service) Offboard(ctx context.Context, user string) (Offboarding, error) {
	o, err := s.listHoldings(ctx, user)
	if err != nil {
		return o, err
	}
	if err := s.People.Offboard(ctx, user); err != nil {
		return o, err
	}
	for _, client := range o.Requests {
		if err := s.Sessions.AnswerRequest(store.Urgent(ctx), user, client, false, ""); err != nil && !errors.Is(err, store.ErrNotFound) {
			return o, err
		}
	}
	o.DryRun = false
	return o, nil
}

// PreviewOffboarding is a dry run of Offboard.
func (s *Service) PreviewOffboarding(ctx context.Context, user string) (Offboarding, error) {
	o, err := s.listHoldings(ctx, user)
	if err == nil {
		o.LastAdmin, err = s.Guard.IsLastAdmin(ctx, user)
	}
	return o, err
}

func (s *Service) listHoldings(ctx context.Context, user string) (Offboarding, error) {
	o := Offboarding{
		User: user, DryRun: true, Logins: []grants.AuthenticationEvent{}, Apps: []EndedApp{}, Groups: []string{},
		Roles: []EndedRole{}, AllowedAt: []string{}, OwnerOf: []string{}, Requests: []string{}, Remaining: []string{},
	}
	for _, list := range []func(context.Context, *Offboarding) error{s.listGroups, s.listAssignments, s.listSessions, s.listRequests} {
		if err := list(ctx, &o); err != nil {
			return o, err
		}
	}
	credentials, err := s.Credentials(ctx, user)
	o.Credentials = credentials.Items
	return o, err
}

func (s *Service) listGroups(ctx context.Context, o *Offboarding) error {
	u, err := s.People.User(ctx, o.User)
	if err != nil {
		return err
	}
	if u.Declared {
		o.Remaining = append(o.Remaining, "The settings file declares this user, with any local groups. Remove the entry there.")
	} else {
		o.Groups = list(u.Written().Groups)
	}
	for _, identity := range u.Identities {
		o.Remaining = append(o.Remaining, fmt.Sprintf("The upstream %q has an account for this user, and decides the groups that come from there. Close that account too.", identity.Upstream))
	}
	return nil
}

func (s *Service) listAssignments(ctx context.Context, o *Offboarding) error {
	for _, place := range s.People.NamedInFile(o.User) {
		o.Remaining = append(o.Remaining, "The settings file names this user in "+place+". Remove them there.")
	}
	places, err := s.Catalog.Assignments(ctx, o.User)
	for _, place := range places {
		o.add(place)
	}
	return err
}

func (o *Offboarding) add(place directory.Assignment) {
	switch {
	case place.Role != "":
		o.Roles = append(o.Roles, EndedRole{place.Project, place.Role})
	case place.Owner:
		o.OwnerOf = append(o.OwnerOf, place.Client)
	default:
		o.AllowedAt = append(o.AllowedAt, place.Client)
	}
}

func (s *Service) listSessions(ctx context.Context, o *Offboarding) error {
	tree, err := s.Sessions.UserSession(ctx, o.User)
	if err != nil {
		return err
	}
	o.Logins = slices.DeleteFunc(tree.AuthenticationEvents, func(login grants.AuthenticationEvent) bool { return !login.Active })
	for _, session := range tree.ClientSessions {
		live := slices.DeleteFunc(session.Grants, func(g grants.Grant) bool { return !g.Active })
		if len(live) == 0 {
			continue
		}
		client, err := s.Client(ctx, session.ClientID)
		if errors.Is(err, store.ErrNotFound) {
			continue // It is an application credential, and listed as one.
		}
		if err != nil {
			return err
		}
		o.Apps = append(o.Apps, EndedApp{
			Client: client.ID, Name: client.Effective.Name, BackchannelLogout: client.BackchannelLogoutURI != "",
			Offline: slices.ContainsFunc(live, func(g grants.Grant) bool { return g.Offline() }),
		})
	}
	return nil
}

func (s *Service) listRequests(ctx context.Context, o *Offboarding) error {
	entries, err := s.Sessions.Access(ctx, o.User)
	for _, e := range entries {
		if e.Request.IsPending() {
			o.Requests = append(o.Requests, e.UUID)
		}
	}
	return err
}
