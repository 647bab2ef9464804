package directory

import "context"

// A Proposal is a change that is about to be made: to a user, or to a domain.
type Proposal struct {
	// Old and Next are the user before and after. Nil means no such user.
	Old, Next *User
	// Domain is one that is about to be disabled.
	Domain string
}

// A Vet refuses a proposal by returning an error. It may be asked more than once.
type Vet func(context.Context, Proposal) error

type vetKey struct{}

// Vetted returns a context under which every change to a user, and the disabling of a
// domain, must first pass vet. It is for rules that bind some callers and not others.
func Vetted(ctx context.Context, vet Vet) context.Context {
	return context.WithValue(ctx, vetKey{}, vet)
}

func propose(ctx context.Context, p Proposal) error {
	if vet, _ := ctx.Value(vetKey{}).(Vet); vet != nil {
		return vet(ctx, p)
	}
	return nil
}
