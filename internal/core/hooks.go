package core

import (
	"context"

	"github.com/tenure-oidc/tenure/internal/identity/directory"
)

// SessionHooks are the session manager's share of directory.Dependents.
type SessionHooks struct {
	ForgetUser   func(ctx context.Context, id string) error
	ForgetClient func(ctx context.Context, id string) error
	Reviewer     directory.Reviewer
}

// dependents is the one list of who must hear of a change in the directory. A
// new part that keeps something for a user or a client is added here.
type dependents struct {
	core     *Core
	sessions SessionHooks
	directory.Reviewer
}

func (d *dependents) ForgetUser(ctx context.Context, id string) error {
	for _, forget := range []func(context.Context, string) error{
		d.sessions.ForgetUser,
		d.core.Factors.ForgetUser,
		d.core.SCIM.ForgetUser,
	} {
		if err := forget(ctx, id); err != nil {
			return err
		}
	}
	return nil
}

func (d *dependents) ForgetClient(ctx context.Context, id string) error {
	return d.sessions.ForgetClient(ctx, id)
}

func (d *dependents) Declared(ctx context.Context) error { return d.core.SCIM.Remap(ctx) }
