package config

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/netip"

	"github.com/tenure-oidc/tenure/internal/config/duration"
)

// A Duration is written as whole numbers with units, such as 90d.
type Duration = duration.Duration

// A KeySet is the JSON text of a JWK Set. In YAML and JSON it is written as an
// object, or as a string that holds one.
type KeySet string

// MarshalJSON returns the set as an object.
func (k KeySet) MarshalJSON() ([]byte, error) {
	if json.Valid([]byte(k)) {
		return []byte(k), nil
	}
	return json.Marshal(string(k))
}

// UnmarshalJSON reads either form.
func (k *KeySet) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte("{")) {
		*k = KeySet(data)
		return nil
	}
	return json.Unmarshal(data, (*string)(k))
}

// ParseNetwork reads an entry of trusted_proxies: a network, or one address.
func ParseNetwork(text string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(text); err == nil {
		address = address.Unmap()
		return address.Prefix(address.BitLen())
	}
	network, err := netip.ParsePrefix(text)
	if err != nil {
		return network, fmt.Errorf("%q is not an address or a network: write it as 10.0.0.7 or 10.0.0.0/8", text)
	}
	return network, nil
}
