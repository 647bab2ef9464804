package grants

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// Details is the authorization_details parameter of RFC 9396.
type Details []Detail

// A Detail is one JSON object with its members sorted, so that equal details
// are equal strings.
type Detail string

// MarshalJSON returns the object.
func (d Detail) MarshalJSON() ([]byte, error) { return []byte(d), nil }

// UnmarshalJSON accepts an object with a type (RFC 9396 §2).
func (d *Detail) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(strings.NewReader(string(data)))
	decoder.UseNumber()
	var object map[string]any
	if err := decoder.Decode(&object); err != nil {
		return errors.New("each entry must be an object")
	}
	if kind, _ := object["type"].(string); kind == "" {
		return errors.New("each entry needs a type")
	}
	for _, name := range []string{"locations", "actions", "datatypes", "privileges"} {
		if value, ok := object[name]; ok && !isStringList(value) {
			return fmt.Errorf("%s must be a list of strings", name)
		}
	}
	canonical, err := json.Marshal(object)
	*d = Detail(canonical)
	return err
}

func isStringList(value any) bool {
	list, ok := value.([]any)
	return ok && !slices.ContainsFunc(list, func(item any) bool {
		_, ok := item.(string)
		return !ok
	})
}

// Type returns the detail's type.
func (d Detail) Type() string {
	// A map, because a struct would also match "Type" and "TYPE".
	var members map[string]json.RawMessage
	var kind string
	if json.Unmarshal([]byte(d), &members) != nil || json.Unmarshal(members["type"], &kind) != nil {
		return ""
	}
	return kind
}

// ParseDetails reads authorization_details, which may use only the given types.
func ParseDetails(text string, types []string) (Details, error) {
	if text == "" {
		return nil, nil
	}
	if err := checkJSON(text); err != nil {
		return nil, fmt.Errorf("authorization_details %w", err)
	}
	var details Details
	if !strings.HasPrefix(strings.TrimSpace(text), "[") {
		return nil, errors.New("authorization_details must be an array")
	}
	if err := json.Unmarshal([]byte(text), &details); err != nil {
		return nil, fmt.Errorf("authorization_details: %w", err)
	}
	if slices.ContainsFunc(details, func(d Detail) bool { return !slices.Contains(types, d.Type()) }) {
		return nil, errors.New("authorization_details has a type that is not declared for this client")
	}
	return details, nil
}

// checkJSON bounds a parameter that is stored with the grant.
func checkJSON(text string) error {
	const maxBytes, maxDepth = 8 << 10, 16
	if len(text) > maxBytes {
		return fmt.Errorf("is longer than %d bytes", maxBytes)
	}
	if !utf8.ValidString(text) || !json.Valid([]byte(text)) {
		return errors.New("is not JSON")
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	for depth := 0; depth <= maxDepth; {
		token, err := decoder.Token()
		if err != nil {
			return nil //nolint:nilerr // The text is valid, so this is its end.
		}
		switch token {
		case json.Delim('{'), json.Delim('['):
			depth++
		case json.Delim('}'), json.Delim(']'):
			depth--
		}
	}
	return fmt.Errorf("is nested deeper than %d levels", maxDepth)
}
