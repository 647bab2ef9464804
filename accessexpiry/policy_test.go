package accessexpiry_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/accessexpiry"
)

const day = 24 * time.Hour

var (
	day0   = time.Date(2030, time.January, 1, 12, 0, 0, 0, time.UTC)
	policy = accessexpiry.Policy{Window: 90 * day, Warning: 7 * day}
)

func TestAccessHoldsAtExactly90DaysAndNoLonger(t *testing.T) {
	record := accessexpiry.Record{}.Used(day0)
	if end := day0.Add(90 * day); policy.Lapsed(record, end) || !policy.Lapsed(record, end.Add(time.Nanosecond)) {
		t.Error("the window does not end at 90 days")
	}
}

func TestUseOnDay89ExtendsAccessToDay179(t *testing.T) {
	record := accessexpiry.Record{}.Used(day0).Used(day0.Add(89 * day))
	if policy.Lapsed(record, day0.Add(179*day)) || !policy.Lapsed(record, day0.Add(180*day)) || !record.Created.Equal(day0) {
		t.Errorf("record %+v lapses at %v", record, policy.LapsesAt(record))
	}
}

func TestNothingLapsesWithoutAWindowOrARecord(t *testing.T) {
	later := day0.Add(1000 * day)
	if policy.Lapsed(accessexpiry.Record{}, later) || (accessexpiry.Policy{}).Lapsed(accessexpiry.Record{}.Used(day0), later) {
		t.Error("lapsed")
	}
}

func TestAReasonMustBeShortText(t *testing.T) {
	for _, reason := range []string{"", " \n", "a\x00b", "\xff", strings.Repeat("é", accessexpiry.MaxReason+1)} {
		if _, err := accessexpiry.NewRequest(reason, day0); !errors.Is(err, accessexpiry.ErrText) {
			t.Errorf("%.20q: %v", reason, err)
		}
	}
	if r, err := accessexpiry.NewRequest(" <b>two\r\nlines</b> ", day0); err != nil || r.Reason != "<b>two\r\nlines</b>" {
		t.Errorf("%+v, %v", r, err)
	}
}

func ExamplePolicy_Status() {
	policy := accessexpiry.Policy{Window: 90 * day, Warning: 7 * day}
	record := accessexpiry.Record{}.Used(day0)
	for _, days := range []int{1, 90, 91} {
		fmt.Println(policy.Status(record, day0.AddDate(0, 0, days)))
	}
	// Output:
	// active
	// lapsing
	// lapsed
}
