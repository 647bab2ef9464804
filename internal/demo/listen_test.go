package demo

import "testing"

func TestOnlyLoopbackAddressesAreAccepted(t *testing.T) {
	for address, want := range map[string]bool{
		"127.0.0.1:9400": true, "localhost:9400": true, "[::1]:0": true,
		":9400": false, "0.0.0.0:9400": false, "[::]:9400": false, "192.0.2.1:9400": false,
		"localhost.example:9400": false, "127.0.0.1": false, "": false,
	} {
		if _, err := loopbackHost(address); (err == nil) != want {
			t.Errorf("%q: %v", address, err)
		}
	}
}
