package scim

import (
	"fmt"
	"net/http"

	"github.com/elimity-com/scim"
	scimerrors "github.com/elimity-com/scim/errors"
	"github.com/scim2/filter-parser/v2"

	"github.com/tenure-oidc/tenure/internal/bound"
)

// MaxBody is the size of the largest request: a group of some 100,000 members.
const MaxBody = 8 << 20

const (
	// Only a group's members make a body large. Any other has these limits.
	maxPlainBody   = 1 << 20
	maxPlainValues = 10_000
	// A group's body may have one more JSON value for each bytesPerValue. The
	// shortest member, {"value":"a"}, has two. An empty object would cost as much.
	bytesPerValue  = 6
	maxGroupValues = 500_000

	// The parser of filters and paths allocates 4 KiB for each byte, and it backtracks.
	maxFilter      = 4096
	maxFilterDepth = 5
	// maxOperations and maxPathBytes are for one patch. Members whom it adds or
	// removes by id count as one operation: see foldMembers.
	maxOperations = 500
	maxPathBytes  = 16 << 10

	// A patch may go through minWork bytes of lists, and workFactor times the
	// size of the resource and of its own values.
	minWork, workFactor = 16 << 20, 10
)

func tooLarge(format string, args ...any) error {
	return problem(http.StatusRequestEntityTooLarge, "", fmt.Sprintf(format, args...))
}

// checkBody comes before anything is decoded.
func checkBody(body []byte, isGroup bool) error {
	limit := maxPlainValues
	if isGroup {
		limit = min(limit+len(body)/bytesPerValue, maxGroupValues)
	} else if len(body) > maxPlainBody {
		return tooLarge("a request that is not about a group may have %d MiB", maxPlainBody>>20)
	}
	if values := bound.JSONValues(body); values > limit {
		return tooLarge("the request has %d JSON values, and may have %d: send fewer at a time", values, limit)
	}
	return nil
}

func checkFilter(expression string) error {
	depth, deepest, quoted := 0, 0, false
	for i := 0; i < len(expression); i++ {
		switch c := expression[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case !quoted && (c == '(' || c == '['):
			depth++
			deepest = max(deepest, depth)
		case !quoted && (c == ')' || c == ']'):
			depth--
		}
	}
	if len(expression) > maxFilter || deepest > maxFilterDepth {
		return badRequest(scimerrors.ScimTypeInvalidFilter, fmt.Sprintf("a filter may have %d bytes and %d levels of brackets", maxFilter, maxFilterDepth))
	}
	return nil
}

// checkPatch holds the operations so far, and the path of the next, against the limits.
func checkPatch(ops []operation, path string) error {
	size := len(path)
	for _, op := range ops {
		size += len(op.Path)
	}
	if len(ops) >= maxOperations || size > maxPathBytes {
		return tooLarge("a patch may have %d operations, with %d KiB of paths in all: send fewer at a time", maxOperations, maxPathBytes>>10)
	}
	return checkFilter(path)
}

// work is how many bytes a patch may still go through. Each operation on a list
// looks at all of it, so without this the cost would be the product of the two.
type work int

func workFor(resource object, ops []scim.PatchOperation) work {
	size := sizeOf(resource)
	for _, op := range ops {
		size += sizeOf(op.Value)
	}
	return work(minWork + workFactor*size)
}

// spend pays for an operation on a list, before it is carried out.
func (w *work) spend(items []any, op scim.PatchOperation) error {
	where := op.Path.ValueExpression
	cost := sizeOf(items) * max(comparisons(where), 1)
	if where != nil || subName(*op.Path) != "" { // Each item is compared, and may get the value.
		cost += len(items) * (len(op.Path.String()) + sizeOf(op.Value))
	}
	if *w -= work(cost); *w < 0 {
		return tooLarge("the patch goes through long lists too often: send fewer operations at a time")
	}
	return nil
}

func comparisons(e filter.Expression) int {
	switch e := e.(type) {
	case nil:
		return 0
	case *filter.LogicalExpression:
		return comparisons(e.Left) + comparisons(e.Right)
	case *filter.NotExpression:
		return comparisons(e.Expression)
	}
	return 1
}

// sizeOf is roughly the length of a value's JSON.
func sizeOf(value any) int {
	size := 16
	switch v := value.(type) {
	case string:
		size += len(v)
	case object:
		for _, part := range v {
			size += sizeOf(part)
		}
	case []any:
		for _, item := range v {
			size += sizeOf(item)
		}
	}
	return size
}
