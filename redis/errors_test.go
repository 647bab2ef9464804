package redis

import (
	"errors"
	"testing"
)

func TestScriptThatMeetsASplitSlotWaits(t *testing.T) {
	for _, reply := range []string{
		"ERR Script attempted to access a non local key in a cluster node",
		"ERR Unable to execute command 'mget' in script because undeclared keys were accessed during rehashing of the slot",
	} {
		if !isRedirect(errors.New(reply)) {
			t.Errorf("%q is not waited out", reply)
		}
	}
}
