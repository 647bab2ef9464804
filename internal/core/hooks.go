package core

import "context"

// SessionHooks are the session manager's share of directory.Dependents.
type SessionHooks struct {
	ForgetUser    func(ctx context.Context, id string) error
	ClientChanged func(ctx context.Context, id string, deleted bool) error
	ClientUsers   func(ctx context.Context, client string, visit func(user string) error) error
}

// dependents is the one list of who must hear of a change in the directory. A
// new part that keeps something for a user or a client is added here.
type dependents struct {
	core     *Core
	sessions SessionHooks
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

func (d *dependents) ClientChanged(ctx context.Context, id string, deleted bool) error {
	return d.sessions.ClientChanged(ctx, id, deleted)
}

func (d *dependents) ClientUsers(ctx context.Context, client string, visit func(user string) error) error {
	return d.sessions.ClientUsers(ctx, client, visit)
}

func (d *dependents) Declared(ctx context.Context) error { return d.core.SCIM.Remap(ctx) }
