package audit

import "context"

// An Action is what happened, in CADF's form: a verb of its taxonomy, refined.
type Action string

// The actions. Webhooks choose among them by name.
const (
	Login          Action = "authenticate/login"
	Logout         Action = "authenticate/logout"
	Mint           Action = "create/token" // goes to the log only
	Revoke         Action = "revoke"
	Replay         Action = "revoke/replay"
	SessionEnded   Action = "stop/session"
	Consent        Action = "allow/consent"
	ConsentRemoved Action = "revoke/consent"
	AccessLapsing  Action = "monitor/access/lapsing"
	AccessLapsed   Action = "disable/access/lapsed"
	AccessRequest  Action = "create/access/request"
	AccessGranted  Action = "allow/access"
	AccessDenied   Action = "deny/access"
	AccessRemoved  Action = "revoke/access"
	Create         Action = "create"
	Update         Action = "update"
	Delete         Action = "delete"
	Enable         Action = "enable"
	Disable        Action = "disable"
)

// An Event is one thing worth an auditor's notice. It holds no secret.
type Event struct {
	Action Action
	Failed bool
	// Kind is what was acted on, such as "user", "password", "client" or "token".
	Kind string
	// Target is the id or session key of that thing.
	Target  string
	User    string
	Client  string
	AuditID string // a token's id
	BasedOn string
	Reason  string
}

// Kinds of initiator.
const (
	ByUser   = "user"
	ByClient = "client"
	ByAdmin  = "admin" // a named admin token
	BySCIM   = "scim"
	BySystem = "system"
)

// An Initiator is who caused an event, and from where.
type Initiator struct {
	Kind      string
	ID        string
	Address   string
	Agent     string
	RequestID string
}

type initiatorKey struct{}

// WithInitiator attributes the events recorded under the returned context.
func WithInitiator(ctx context.Context, who Initiator) context.Context {
	return context.WithValue(ctx, initiatorKey{}, who)
}

// As names the initiator once it is known, and keeps where the request came from.
func As(ctx context.Context, kind, id string) context.Context {
	who := InitiatorOf(ctx)
	who.Kind, who.ID = kind, id
	return WithInitiator(ctx, who)
}

// InitiatorOf returns who is acting: the provider itself, unless the context says otherwise.
func InitiatorOf(ctx context.Context) Initiator {
	if who, ok := ctx.Value(initiatorKey{}).(Initiator); ok {
		return who
	}
	return Initiator{Kind: BySystem, ID: "tenure"}
}
