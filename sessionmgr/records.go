package sessionmgr

import (
	"crypto/rand"
	"encoding/base32"
	"time"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/tokens"
)

// The records of a user's space. Their names and numbered fields are the stored
// format: add to them, but never renumber.

const rosterName = "r"

func loginName(sid string) string      { return "l" + sid }
func sessionName(client string) string { return "c" + client }
func grantName(id string) string       { return "g" + id }
func chainName(id string) string       { return "t" + id }

// A roster lists a user's client sessions, which outlast the index.
type roster struct {
	Clients []string `cbor:"1,keyasint,omitempty"`
	// Due is when the sweep next looks at the user.
	Due time.Time `cbor:"2,keyasint,omitzero"`
	// Owed lists the events that were to follow a commit, until the sweep has seen them.
	Owed []owedEvent `cbor:"3,keyasint,omitempty"`
}

// An owedEvent ends a client session or, with Grant, one grant, as of Seq.
type owedEvent struct {
	Client string `cbor:"1,keyasint"`
	Grant  string `cbor:"2,keyasint,omitempty"`
	Seq    uint64 `cbor:"3,keyasint"`
}

// An authentication is how and when a user logged in. Grants keep a copy.
type authentication struct {
	SID        string    `cbor:"1,keyasint"`
	Methods    []string  `cbor:"2,keyasint,omitempty"`
	Upstream   string    `cbor:"3,keyasint,omitempty"`
	Time       time.Time `cbor:"4,keyasint"`
	ValidUntil time.Time `cbor:"5,keyasint"`
}

// A login is one signed-in browser.
type login struct {
	Authn authentication `cbor:"1,keyasint"`
	Seq   uint64         `cbor:"2,keyasint"`
	// Nonce changes with each authentication, which outdates copies of the cookie.
	Nonce   string    `cbor:"3,keyasint"`
	Client  string    `cbor:"4,keyasint,omitempty"`
	Device  string    `cbor:"5,keyasint,omitempty"`
	Address string    `cbor:"6,keyasint,omitempty"`
	EndedAt time.Time `cbor:"7,keyasint,omitzero"`
	// Generation is the account's. It ends the login even if the directory failed
	// to record its event after the change.
	Generation uint32 `cbor:"8,keyasint,omitempty"`
}

// A session is all that holds between one user and one client. It never expires.
type session struct {
	// Seq and Revoked describe the current client session; a new login there starts another.
	Seq     uint64                `cbor:"1,keyasint,omitempty"`
	Revoked bool                  `cbor:"2,keyasint,omitempty"`
	Request *AuthorizationRequest `cbor:"3,keyasint,omitempty"`
	Consent *grants.Consent       `cbor:"4,keyasint,omitempty"`

	Access        accessexpiry.Record   `cbor:"5,keyasint,omitzero"`
	AccessRequest *accessexpiry.Request `cbor:"6,keyasint,omitempty"`
	// Reported is the status that the sweep last announced since the last use.
	Reported accessexpiry.Status `cbor:"7,keyasint,omitempty"`
}

// A grant is the stored form of a grants.Grant.
type grant struct {
	id           string
	Client       string             `cbor:"1,keyasint"`
	Seq          uint64             `cbor:"2,keyasint"`
	Permissions  grants.Permissions `cbor:"3,keyasint"`
	ResponseType string             `cbor:"4,keyasint,omitempty"`
	Authn        *authentication    `cbor:"5,keyasint,omitempty"`
	Trust        *trust             `cbor:"6,keyasint,omitempty"`
	// Handle is what Grant Management knows the grant and its successors by.
	Handle    string       `cbor:"7,keyasint,omitempty"`
	Rules     grants.Rules `cbor:"8,keyasint,omitempty"`
	IssuedAt  time.Time    `cbor:"9,keyasint"`
	NotBefore time.Time    `cbor:"10,keyasint,omitzero"`
	ExpiresAt time.Time    `cbor:"11,keyasint,omitzero"`
	LastUsed  time.Time    `cbor:"12,keyasint"`
	// KeepUntil is no earlier than the expiry of any of its live tokens.
	KeepUntil time.Time     `cbor:"13,keyasint"`
	Unstored  bool          `cbor:"14,keyasint,omitempty"`
	Ended     tokens.Reason `cbor:"15,keyasint,omitempty"`
}

// A trust is what an exchange adds to a grant. The grant has one token, whose
// chain has the grant's id.
type trust struct {
	Trustee   string          `cbor:"1,keyasint"`
	Parent    string          `cbor:"2,keyasint"` // the path of the subject token
	Via       []tokens.Origin `cbor:"3,keyasint"`
	Actor     *tokens.Actor   `cbor:"4,keyasint,omitempty"`
	SessionID string          `cbor:"5,keyasint,omitempty"`
	ExpiresAt time.Time       `cbor:"6,keyasint"`
}

// A chain is a code and the refresh tokens that follow it, or one opaque access
// token. It describes its newest token, and keeps a bounded history.
type chain struct {
	id   string
	List list `cbor:"1,keyasint"`
	// Parent is the path that an access token branches off from.
	Parent    string `cbor:"2,keyasint,omitempty"`
	Access    bool   `cbor:"3,keyasint,omitempty"`
	SessionID string `cbor:"4,keyasint,omitempty"`
	// Permissions is nil where they are the grant's.
	Permissions   *grants.Permissions `cbor:"5,keyasint,omitempty"`
	KeyThumbprint string              `cbor:"6,keyasint,omitempty"`

	Position  int       `cbor:"7,keyasint,omitempty"`
	Seq       uint64    `cbor:"8,keyasint"`
	IssuedAt  time.Time `cbor:"9,keyasint"`
	ExpiresAt time.Time `cbor:"10,keyasint"`
	Used      int       `cbor:"11,keyasint,omitempty"`
	Spent     bool      `cbor:"12,keyasint,omitempty"`
	Revoked   bool      `cbor:"13,keyasint,omitempty"`
	Roles     []string  `cbor:"14,keyasint,omitempty"`
	Groups    []string  `cbor:"15,keyasint,omitempty"`

	// History holds the code and the most recent of the spent refresh tokens.
	History []link `cbor:"16,keyasint,omitempty"`
	// Rank is the chain's place in its list.
	Rank     time.Time `cbor:"17,keyasint"`
	Unstored bool      `cbor:"18,keyasint,omitempty"`
	Grant    string    `cbor:"19,keyasint"`
}

// A link is a spent token's lifetime, in whole seconds to keep history small.
type link struct {
	_         struct{} `cbor:",toarray"`
	IssuedAt  int64
	ExpiresAt int64
}

const idLength = 16

var idEncoding = base32.NewEncoding("abcdefghijklmnopqrstuvwxyz234567").WithPadding(base32.NoPadding)

// newID returns 80 random bits. Ids name things; they are not secrets.
func newID() string {
	var b [idLength * 5 / 8]byte
	_, _ = rand.Read(b[:]) // It never fails.
	return idEncoding.EncodeToString(b[:])
}
