package audit

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"time"
)

const (
	eventTypeURI  = "http://schemas.dmtf.org/cloud/audit/1.0/event"
	timeLayout    = "2006-01-02T15:04:05.000-07:00" // CADF wants an offset, never Z
	initiatorType = "service/security/account/"
	targetType    = "data/security/"
	unknown       = "unknown"
)

type cadfEvent struct {
	TypeURI   string       `json:"typeURI"`
	ID        string       `json:"id"`
	EventType string       `json:"eventType"`
	EventTime string       `json:"eventTime"`
	Action    Action       `json:"action"`
	Outcome   Outcome      `json:"outcome"`
	Initiator cadfResource `json:"initiator"`
	Target    cadfResource `json:"target"`
	Observer  cadfResource `json:"observer"`
	Reason    cadfReason   `json:"reason,omitzero"`

	// The rest extends CADF.
	User      string    `json:"user_id,omitempty"`
	Client    string    `json:"client_id,omitempty"`
	AuditID   string    `json:"audit_id,omitempty"`
	BasedOn   string    `json:"based_on,omitempty"`
	RequestID string    `json:"request_id,omitempty"`
	Detail    string    `json:"detail,omitempty"`
	Mismatch  *Mismatch `json:"mismatch,omitempty"`
}

type cadfResource struct {
	TypeURI string   `json:"typeURI"`
	ID      string   `json:"id"`
	Host    cadfHost `json:"host,omitzero"`
}

type cadfHost struct {
	Address string `json:"address,omitempty"`
	Agent   string `json:"agent,omitempty"`
}

type cadfReason struct {
	Type string `json:"reasonType"`
	Code string `json:"reasonCode"`
}

func (rec *Record) cadf() cadfEvent {
	who := &rec.Initiator
	e := cadfEvent{
		TypeURI:   eventTypeURI,
		ID:        rec.ID,
		EventType: "activity",
		EventTime: rec.Time.Format(timeLayout),
		Action:    rec.Action,
		Outcome:   rec.Outcome(),
		Initiator: cadfResource{initiatorType + cmp.Or(who.Kind, unknown), cmp.Or(who.ID, unknown), cadfHost{who.Address, who.Agent}},
		Target:    cadfResource{TypeURI: targetType + cmp.Or(rec.Kind, unknown), ID: cmp.Or(rec.Target, rec.AuditID, rec.User, rec.Client, unknown)},
		Observer:  cadfResource{TypeURI: "service/security", ID: rec.Observer},
		User:      rec.User,
		Client:    rec.Client,
		AuditID:   rec.AuditID,
		BasedOn:   rec.BasedOn,
		RequestID: who.RequestID,
		Detail:    rec.Detail,
		Mismatch:  rec.Mismatch,
	}
	if rec.Reason != "" {
		e.Reason = cadfReason{Type: "tenure", Code: rec.Reason}
	}
	return e
}

// MarshalJSON returns the record as a CADF event.
func (rec Record) MarshalJSON() ([]byte, error) { return json.Marshal(rec.cadf()) }

// UnmarshalJSON reads a CADF event that MarshalJSON wrote.
func (rec *Record) UnmarshalJSON(data []byte) error {
	var e cadfEvent
	if err := json.Unmarshal(data, &e); err != nil {
		return err
	}
	at, err := time.Parse(time.RFC3339, e.EventTime)
	if err != nil {
		return fmt.Errorf("eventTime: %w", err)
	}
	*rec = Record{
		ID:   e.ID,
		Time: at.UTC(),
		Event: Event{
			Action: e.Action, Failed: e.Outcome != Success,
			Kind: strings.TrimPrefix(e.Target.TypeURI, targetType), Target: e.Target.ID,
			User: e.User, Client: e.Client, AuditID: e.AuditID, BasedOn: e.BasedOn, Reason: e.Reason.Code,
		},
		Cause: Cause{e.Detail, e.Mismatch},
		Initiator: Initiator{
			Kind: strings.TrimPrefix(e.Initiator.TypeURI, initiatorType), ID: e.Initiator.ID,
			Address: e.Initiator.Host.Address, Agent: e.Initiator.Host.Agent, RequestID: e.RequestID,
		},
		Observer: e.Observer.ID,
	}
	return nil
}
