package console

import (
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/admin/permit"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

func text(form url.Values, name string) string { return strings.TrimSpace(form.Get(name)) }

func posted(c echo.Context) url.Values { return c.Request().PostForm }

// explain gives the service's refusals the status that they have in the admin API.
func explain(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		err := next(c)
		if refusal := refusalOf(err); refusal != nil {
			return refusal
		}
		// Only a visitor who is known to have a role is told what ails the store.
		if errors.Is(err, store.ErrUnavailable) && actorOf(c).May(permit.Read) {
			return page.Fail(http.StatusServiceUnavailable, page.Sentence(store.FaultOf(err)))
		}
		return err
	}
}

// refusalOf returns nil for success, and for a failure that is not the admin's to mend.
func refusalOf(err error) *page.Error {
	status, detail := admin.Status(err)
	if err == nil || status >= http.StatusInternalServerError {
		return nil
	}
	return page.Fail(status, page.Sentence(errors.New(detail)))
}

const refusalKey = "console.refusal"

// form runs a form's action. If that is refused, it shows the form's page again, with the cause.
func form(action, show echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		err := action(c)
		refusal := refusalOf(labelled(c, err))
		if refusal == nil {
			return err
		}
		c.Set(refusalKey, refusal)
		return show(c)
	}
}

// changeState does what the button named "do" says: enable, disable or delete.
// It then goes to the thing's page, or to the list that it has left.
func (s *console) changeState(c echo.Context, id, own, others string, setDisabled func(bool) error, remove func() error) error {
	var err error
	var notice string
	// Enabling lifts a bar, which only an admin may do.
	if posted(c).Get("do") != "disable" {
		if err := s.allow(c, permit.Administer); err != nil {
			return err
		}
	}
	switch posted(c).Get("do") {
	case "enable":
		err, notice = setDisabled(false), "Enabled "+id+". No token from before comes back."
	case "disable":
		err, notice = setDisabled(true), "Disabled "+id+", and ended every token."
	case "delete":
		err, notice, own = remove(), "Deleted "+id+".", others
	default:
		err = errNoAction()
	}
	return s.done(c, err, own, notice)
}

func errNoAction() error { return admin.Invalid("the form does not say what to do") }

// done goes on to a page with a notice, unless the change has failed.
func (s *console) done(c echo.Context, err error, path, notice string) error {
	if err != nil {
		return err
	}
	return s.kit.Done(c, path, notice)
}

// A oneTime is a secret that its page shows once.
type oneTime struct {
	Explanation, Value string
	// Back is a path below the issuer.
	Back string
}
