package admin

import (
	"context"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/admin/permit"
)

// RequestsFor returns a page of the pending access requests that the actor may see,
// oldest first. An owner gets only the first page, since a cursor spells out a request
// that may be for another client.
func (s *Service) RequestsFor(ctx context.Context, actor permit.Actor, cursor string, limit int) (found []accessexpiry.Entry, next string, err error) {
	if actor.May(permit.Read) {
		return s.Sessions.AccessRequests(ctx, cursor, limit)
	}
	const maxExamined = 2000
	for range maxExamined / scanSize {
		var entries []accessexpiry.Entry
		if entries, next, err = s.Sessions.AccessRequests(ctx, next, scanSize); err != nil {
			return nil, "", err
		}
		for _, e := range entries {
			if len(found) < limit && actor.MayAt(permit.ReadAccess, e) {
				found = append(found, e)
			}
		}
		if next == "" || len(found) == limit {
			break
		}
	}
	return found, "", nil
}
