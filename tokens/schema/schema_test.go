// This folder holds no code: it publishes a JSON Schema for each wire format
// of tokens, and test vectors for the rules by which events match them.
package schema_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

func TestVectorsFitTheSchemaAndBrokenOnesDoNot(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile("access-token-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	validate := func(payload string) error {
		value, err := jsonschema.UnmarshalJSON(strings.NewReader(payload))
		if err != nil {
			t.Fatal(err)
		}
		return schema.Validate(value)
	}
	data, err := os.ReadFile("matching.json")
	if err != nil {
		t.Fatal(err)
	}
	var vectors struct{ Tokens map[string]json.RawMessage }
	if err := json.Unmarshal(data, &vectors); err != nil {
		t.Fatal(err)
	}
	for name, payload := range vectors.Tokens {
		if err := validate(string(payload)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	for old, broken := range map[string]string{
		`"v": 1`: `"v": 2`, `"seq"`: `"sequence"`, `"trustee"`: `"trusted"`, `c.10/`: `c/`, `"grant": "g1"`: `"grant": 1`,
	} {
		if validate(strings.Replace(string(vectors.Tokens["exchanged"]), old, broken, 1)) == nil {
			t.Errorf("the schema accepts %s in place of %s", broken, old)
		}
	}
}
