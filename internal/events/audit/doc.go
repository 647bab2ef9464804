// Package audit records who did what, as CADF events (DMTF DSP0262).
//
// Every event is a line of JSON in the audit log. All but mints also go to a
// bounded history in the store, and to subscribers.
//
// Anyone can cause a refusal, so those go through [Recorder.Refuse]. It records
// only so many in a minute, and keeps them apart from the rest of the history.
//
// It owns the history in the store, and reads no other part's records.
package audit
