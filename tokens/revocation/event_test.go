package revocation

import (
	"encoding/json"
	"strings"
	"testing"
	"time"
)

func TestValidate(t *testing.T) {
	if err := (Selectors{}).Validate(); err == nil || !strings.Contains(err.Error(), "at least one selector") {
		t.Errorf("no selector: %v", err)
	}
	for _, tc := range []struct {
		selectors Selectors
		names     string // the selector at fault, if any
	}{
		{Selectors{UserID: "diana;;\x00é"}, ""},
		{Selectors{AuditID: "c.3", LineageID: "c.0", AuditChainID: "c.0"}, ""},
		{Selectors{ExpiresAt: time.Unix(1, 0)}, ""},
		{Selectors{AuditID: "c"}, "audit_id"},
		{Selectors{LineageID: "c.0/a.0"}, "lineage_id"},
		{Selectors{LineageID: "c.01"}, "lineage_id"},
		{Selectors{AuditChainID: "c.1"}, "audit_chain_id"},
		{Selectors{GroupID: "\xff"}, "group_id"},
		{Selectors{RoleID: strings.Repeat("r", 1025)}, "role_id"},
		{Selectors{ExpiresAt: time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC)}, "expires_at"},
	} {
		err := tc.selectors.Validate()
		if (err == nil) != (tc.names == "") || err != nil && !strings.HasPrefix(err.Error(), tc.names) {
			t.Errorf("%+v: got %v, want a fault in %q", tc.selectors, err, tc.names)
		}
	}
}

func TestSelectorsHaveTheirJSONNames(t *testing.T) {
	for sel, name := range selectorNames {
		var values [selectorCount]string
		values[sel] = "1"
		s := selectorsOf(&values)
		data, err := json.Marshal(s)
		if err != nil || !strings.HasPrefix(string(data), `{"`+name+`":`) || s.values() != values {
			t.Errorf("%s is written as %s (%v)", name, data, err)
		}
	}
}
