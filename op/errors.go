package op

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/grants"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/audit/reason"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
)

// A protocolError is an OAuth error. Its exported fields are safe to show.
type protocolError struct {
	Code        string `json:"error,omitempty"`
	Description string `json:"error_description,omitempty"`
	URI         string `json:"error_uri,omitempty"`

	status     int
	challenge  string // for WWW-Authenticate
	retryAfter time.Duration

	// note is for the audit event, unless silent is set. See refusals.go.
	note   audit.Refusal
	silent bool
}

func (e *protocolError) Error() string { return e.Code + ": " + e.Description }

func (e *protocolError) withStatus(status int) *protocolError {
	e.status = status
	return e
}

// refuse returns an error with the status 400. The description may quote the
// request: it is cut short, and kept to the characters of RFC 6749 §5.2.
func refuse(code, description string) *protocolError {
	const maxLength = 300
	description = strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' || r == '"' || r == '\\' {
			return '?'
		}
		return r
	}, description[:min(len(description), maxLength)])
	return &protocolError{Code: code, Description: description, status: http.StatusBadRequest}
}

func invalidRequest(description string) *protocolError {
	return refuse(reason.InvalidRequest, description)
}

func invalidClient(description string) *protocolError {
	e := refuse("invalid_client", description).withStatus(http.StatusUnauthorized)
	e.challenge = `Basic realm="tenure", charset="UTF-8"`
	return e
}

// mintError words sessionmgr's refusal to mint. The code is for a bad token.
func mintError(err error, code string) error {
	why, refused := errors.AsType[tokens.Reason](err)
	word := string(why)
	switch {
	case errors.Is(err, grants.ErrScope):
		code = "invalid_scope"
	case errors.Is(err, grants.ErrTarget):
		code = "invalid_target"
	case errors.Is(err, grants.ErrDetails):
		code = "invalid_authorization_details"
	case errors.Is(err, sessionmgr.ErrMismatch):
		word = reason.TokenMismatch
	case errors.Is(err, sessionmgr.ErrUsageRules):
		word = reason.UsageRules
	case !refused:
		return err
	}
	return refuse(code, err.Error()).because(word)
}

// fail is the one place where an error becomes a reply.
func (p *Provider) fail(rt *route, r *request, err error) http.HandlerFunc {
	e := p.disclose(r.Context(), err)
	ctx := p.noteRequest(e, rt, r)
	if rt.cached { // It must not wait for the store.
		e = e.routine()
	}
	return p.audited(ctx, e, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		h := w.Header()
		forbidCaching(h)
		if e.challenge != "" {
			h.Set("WWW-Authenticate", e.challenge)
		}
		if e.retryAfter > 0 {
			h.Set("Retry-After", strconv.Itoa(seconds(e.retryAfter)))
		}
		if rt.page {
			p.errorPage(e).ServeHTTP(w, r.Request)
			return
		}
		allowOrigin(w, r)
		jsonReply(e.status, e).ServeHTTP(w, r.Request)
	}))
}

// disclose returns what the other side may learn of an error, and logs the rest.
func (p *Provider) disclose(ctx context.Context, err error) *protocolError {
	if e, ok := errors.AsType[*protocolError](err); ok {
		return e
	}
	if errors.Is(err, store.ErrUnavailable) || ctx.Err() != nil {
		p.core.Log.DebugContext(ctx, "a protocol request got no answer from the store", "error", err)
		e := refuse("temporarily_unavailable", "the provider cannot answer right now; try again in a moment")
		e.retryAfter = time.Second
		return e.withStatus(http.StatusServiceUnavailable).unaudited()
	}
	p.core.Log.ErrorContext(ctx, "a protocol request failed", "error", err)
	return refuse(reason.ServerError, "the provider failed; its log has the cause").withStatus(http.StatusInternalServerError)
}

// seconds rounds up.
func seconds(d time.Duration) int { return int((d + time.Second - 1) / time.Second) }
