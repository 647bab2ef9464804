package page

import (
	"errors"
	"net/http"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/bound"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/audit/reason"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/identity/password"
	"github.com/tenure-oidc/tenure/internal/protocol/browser"
	"github.com/tenure-oidc/tenure/internal/protocol/flow"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/templates"
)

// An Error that a handler returns becomes an error page. Its texts are shown.
type Error struct {
	Status         int
	Title, Message string
	// Next offers a way on. It defaults to the portal.
	Next *templates.Link
	// Reason is the word for the audit event. It defaults to one for the status.
	Reason string
	// Audited is set if the refusal is on record already.
	Audited bool
}

func (e *Error) Error() string { return e.Message }

// Fail returns an Error with the usual title for its status.
func Fail(status int, message string) *Error {
	title := "That did not work"
	switch status {
	case http.StatusForbidden:
		title = "Not allowed"
	case http.StatusNotFound:
		title = "Not found"
	case http.StatusServiceUnavailable:
		title = "Briefly unavailable"
	case http.StatusInternalServerError:
		title = "Something went wrong"
	}
	return &Error{Status: status, Title: title, Message: message}
}

// Sentence returns an error's text as a page shows it.
func Sentence(err error) string {
	text := bound.Message(err.Error())
	first, size := utf8.DecodeRuneInString(text)
	if text = string(unicode.ToUpper(first)) + text[size:]; strings.HasSuffix(text, "?") {
		return text
	}
	return strings.TrimSuffix(text, ".") + "."
}

func unreadable(err error) *Error {
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return Fail(http.StatusRequestEntityTooLarge, "The form is too large.")
	}
	return Fail(http.StatusBadRequest, "The form could not be read.")
}

// Explain returns what a user may be told about any error.
func Explain(err error) *Error {
	// First, because an outage must never pass for a refusal.
	if errors.Is(err, store.ErrUnavailable) || errors.Is(err, password.ErrBusy) {
		return Fail(http.StatusServiceUnavailable, "The service cannot answer right now. Try again in a moment.")
	}
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	routing, _ := errors.AsType[*echo.HTTPError](err)
	switch {
	case errors.Is(err, browser.ErrCrossSite):
		return &Error{Status: http.StatusForbidden, Title: "That form has expired", Message: Sentence(err), Reason: reason.FormExpired}
	case errors.Is(err, flow.ErrInvalid):
		return &Error{Status: http.StatusBadRequest, Title: "Start again", Message: Sentence(err), Reason: reason.FlowExpired}
	case errors.Is(err, store.ErrNotFound), errors.Is(err, sessionmgr.ErrNotFound), errors.Is(err, echo.ErrNotFound):
		return Fail(http.StatusNotFound, "There is nothing at this address, or it is gone.")
	case errors.Is(err, directory.ErrInvalid):
		return Fail(http.StatusBadRequest, Sentence(err))
	case errors.Is(err, directory.ErrExists), errors.Is(err, directory.ErrDeclared):
		return Fail(http.StatusConflict, Sentence(err))
	case routing != nil && routing.Code < http.StatusInternalServerError:
		return Fail(routing.Code, http.StatusText(routing.Code)+".")
	}
	return Fail(http.StatusInternalServerError, "The fault is ours, and it has been logged.")
}

// HandleError is an echo.HTTPErrorHandler that answers with an error page.
func (k *Kit) HandleError(err error, c echo.Context) {
	e, ctx := Explain(err), c.Request().Context()
	if e.Status == http.StatusInternalServerError && ctx.Err() == nil {
		k.Log.ErrorContext(ctx, "a page failed", "route", c.Path(), "error", err)
	}
	if c.Response().Committed {
		return
	}
	if e.Status == http.StatusServiceUnavailable {
		c.Response().Header().Set("Retry-After", "2")
	}
	shown := struct {
		Error
		Reference string
	}{*e, k.auditError(c, e)}
	if shown.Next == nil && e.Status != http.StatusServiceUnavailable {
		shown.Next = &templates.Link{Label: "Go to your account", Path: AccountPath}
	}
	// No cookie is set: a cross-site post comes without one, and a new one would sign the browser out.
	if err := k.Pages.Render(c.Response(), e.Status, "login/error", templates.Page{Title: e.Title, Data: shown}); err != nil {
		k.Log.ErrorContext(ctx, "the error page failed", "error", err)
	}
}

// auditError records a refusal, and returns its reference. An outage is not one,
// and neither is a wrong address.
func (k *Kit) auditError(c echo.Context, e *Error) (reference string) {
	ctx, word := c.Request().Context(), e.Reason
	switch {
	case e.Audited:
		return audit.Reference(ctx)
	case word != "":
	case e.Status == http.StatusNotFound, e.Status == http.StatusMethodNotAllowed, e.Status == http.StatusServiceUnavailable, ctx.Err() != nil:
		return ""
	case e.Status == http.StatusInternalServerError:
		word = reason.ServerError
	case e.Status == http.StatusForbidden:
		word = reason.Forbidden
	case e.Status == http.StatusGone:
		word = reason.LinkExpired
	default:
		word = reason.InvalidRequest
	}
	// The target is the route, not the path, which may hold a one-time link.
	refusal := audit.Refusal{
		Event: audit.Event{Action: audit.RequestRefused, Kind: "page", Target: c.Path(), Reason: word},
		Cause: audit.Cause{Detail: e.Message},
	}
	if who := audit.InitiatorOf(ctx); who.Kind == audit.ByUser && who.ID != "" {
		refusal.User, refusal.Class = who.ID, audit.Known
	}
	k.Audit.Refuse(ctx, refusal)
	return audit.Reference(ctx)
}
