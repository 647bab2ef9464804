package admin

import (
	"context"
	"net/http"
	"strconv"

	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// maxPreviewUsers bounds a dry run of an event that names no user.
const maxPreviewUsers = 2000

// A Target is one node of a user's tree: the level that Key addresses, or below
// it the login SID or the token Token.
type Target struct {
	Key   sessionmgr.Key
	SID   string
	Token string
	// Recursive takes a token's descendants along.
	Recursive bool
}

func (t Target) selectors() revocation.Selectors {
	switch {
	case t.Token != "":
		return sessionmgr.TokenSelectors(t.Key.User, t.Token, t.Recursive)
	case t.SID != "":
		return revocation.Selectors{UserID: t.Key.User, SessionID: t.SID}
	}
	return t.Key.Selectors()
}

// Impact is a dry run of Revoke.
func (s *Service) Impact(ctx context.Context, t Target) (sessionmgr.Impact, error) {
	if t.Key.User == "" {
		return sessionmgr.Impact{}, sessionmgr.ErrKey
	}
	return s.preview(ctx, revocation.Event{Selectors: t.selectors()})
}

// Revoke ends a node of a user's tree, and everything below it.
func (s *Service) Revoke(ctx context.Context, t Target) error {
	switch {
	case t.Token != "" && t.Key.User != "" && t.Key.Client == "": // The lineage knows the token, but not its grant.
		_, err := s.record(ctx, revocation.Event{Selectors: t.selectors()})
		return err
	case t.Token != "":
		return s.Sessions.RevokeToken(ctx, t.Key, t.Token, t.Recursive)
	case t.SID != "":
		_, err := s.Sessions.SignOut(ctx, t.Key.User, t.SID)
		return err
	case t.Key.Grant != "":
		return s.Sessions.RevokeGrant(ctx, t.Key)
	case t.Key.Client != "":
		return s.Sessions.RevokeClientSession(ctx, t.Key)
	}
	return s.Sessions.RevokeUserSession(ctx, t.Key.User)
}

// RevokeClient ends every user's session at a client, with one event.
func (s *Service) RevokeClient(ctx context.Context, client string) error {
	if _, err := s.Client(ctx, client); err != nil {
		return err
	}
	_, err := s.Sessions.Revoke(ctx, revocation.Event{Selectors: revocation.Selectors{ConsumerID: client}})
	return err
}

// RecordEvent records a revocation event of the admin's own choosing.
func (s *Service) RecordEvent(ctx context.Context, event revocation.Event) (revocation.Event, error) {
	if err := s.checkEventsOn(); err != nil {
		return event, err
	}
	if err := s.aim(ctx, &event.Selectors); err != nil {
		return event, err
	}
	return s.record(ctx, event)
}

func (s *Service) record(ctx context.Context, event revocation.Event) (revocation.Event, error) {
	if err := event.Validate(); err != nil {
		return event, Invalid("%v", err)
	}
	return s.Sessions.Revoke(ctx, event)
}

// PreviewEvent is a dry run of RecordEvent.
func (s *Service) PreviewEvent(ctx context.Context, event revocation.Event) (sessionmgr.Impact, error) {
	if err := s.checkEventsOn(); err != nil {
		return sessionmgr.Impact{}, err
	}
	if err := s.aim(ctx, &event.Selectors); err != nil {
		return sessionmgr.Impact{}, err
	}
	return s.preview(ctx, event)
}

func (s *Service) preview(ctx context.Context, event revocation.Event) (sessionmgr.Impact, error) {
	if err := event.Validate(); err != nil {
		return sessionmgr.Impact{}, Invalid("%v", err)
	}
	return s.Sessions.Preview(ctx, event, maxPreviewUsers)
}

func (s *Service) checkEventsOn() error {
	if s.Config.Revocation.Events {
		return nil
	}
	return Refuse(http.StatusConflict, "revocation.events is false in the settings: turn it on, or revoke sessions and tokens directly")
}

// Events returns a page of the revocation events that are not yet purged,
// oldest first. The cursor is an event's id.
func (s *Service) Events(ctx context.Context, cursor string, limit int) (page Page[revocation.Event], err error) {
	var after uint64
	if cursor != "" {
		if after, err = strconv.ParseUint(cursor, 10, 64); err != nil {
			return page, sessionmgr.ErrCursor
		}
	}
	events, head, err := s.Feed.Events(ctx, after, limit)
	if n := len(events); n > 0 && events[n-1].ID < head.Last {
		page.Next = strconv.FormatUint(events[n-1].ID, 10)
	}
	page.Items = list(events)
	return page, err
}
