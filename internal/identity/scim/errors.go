package scim

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"

	scimerrors "github.com/elimity-com/scim/errors"

	"github.com/tenure-oidc/tenure/internal/bound"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
)

func problem(status int, kind scimerrors.ScimType, detail string) scimerrors.ScimError {
	return scimerrors.ScimError{Status: status, ScimType: kind, Detail: detail}
}

func badRequest(kind scimerrors.ScimType, detail string) error {
	return problem(http.StatusBadRequest, kind, detail)
}

func conflict(detail string) error {
	return problem(http.StatusConflict, scimerrors.ScimTypeUniqueness, detail)
}

func (t *tenant) explain(ctx context.Context, err error) scimerrors.ScimError {
	if known, ok := errors.AsType[scimerrors.ScimError](err); ok {
		return known
	}
	switch {
	case errors.Is(err, store.ErrUnavailable):
		return problem(http.StatusServiceUnavailable, "", store.FaultOf(err).Error())
	case errors.Is(err, directory.ErrExists):
		return problem(http.StatusConflict, scimerrors.ScimTypeUniqueness, err.Error())
	case errors.Is(err, store.ErrNotFound):
		return problem(http.StatusNotFound, "", err.Error())
	}
	t.Log.ErrorContext(ctx, "a SCIM request failed", "upstream", t.upstream.ID, "error", err)
	return scimerrors.ScimErrorInternal
}

func writeError(w http.ResponseWriter, e scimerrors.ScimError) {
	if e.Status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	e.Detail = bound.Message(e.Detail)
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(e.Status)
	_ = json.NewEncoder(w).Encode(e)
}
