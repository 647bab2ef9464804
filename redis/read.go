package redis

import (
	"context"
	"math"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Read answers a query atomically, in one round trip.
func (s *Store) Read(ctx context.Context, q store.Query) (store.Result, error) {
	c := s.readCall(q)
	if c.args == nil && !c.head {
		return store.Result{}, nil
	}
	if err := s.voidIfOwed(ctx); err != nil {
		return store.Result{}, err
	}
	a, err := s.do(ctx, c)
	if err == nil && q.Head && a.head.Floor == 0 {
		a, err = s.restartLog(ctx, c)
	}
	if err != nil {
		return store.Result{}, err
	}
	res := store.Result{Head: a.head}
	if len(q.Ranges) == 0 {
		res.Records, err = parseRecords(a.value)
		return res, err
	}
	parts, _ := a.value.([]any)
	if len(parts) != 1+len(q.Ranges) {
		return store.Result{}, errMalformed
	}
	res.Pages = make([]store.Page, len(q.Ranges))
	for i, r := range q.Ranges {
		if res.Pages[i], err = parsePage(parts[1+i], r); err != nil {
			return store.Result{}, err
		}
	}
	res.Records, err = parseRecords(parts[0])
	return res, err
}

// restartLog starts the log that a read found missing, and reads again.
func (s *Store) restartLog(ctx context.Context, read call) (answer, error) {
	if _, _, err := s.Entries(ctx, 0, 0); err != nil {
		return answer{}, err
	}
	a, err := s.do(ctx, read)
	if err == nil && a.head.Floor == 0 {
		err = unavailable(because(store.ErrEvicting, "the revocation log keeps disappearing"))
	}
	return a, err
}

func (s *Store) readCall(q store.Query) call {
	space := s.keys.of(q.Space)
	c := call{key: space, head: q.Head}
	switch {
	case len(q.Ranges) > 0:
		c.script = readScript
		c.args = readScript.command(len(q.Records)+len(q.Ranges), 2+6*len(q.Ranges))
	case len(q.Records) > 0:
		c.args = append(make([]any, 0, 1+len(q.Records)), "mget")
	default:
		c.key = s.keys.log
	}
	for _, name := range q.Records {
		c.args = append(c.args, space+name)
	}
	if len(q.Ranges) == 0 {
		return c
	}
	for _, r := range q.Ranges {
		c.args = append(c.args, space+r.Index)
	}
	c.args = append(c.args, space, len(q.Records))
	for _, r := range q.Ranges {
		c.args = appendRange(c.args, r)
	}
	return c
}

func appendRange(args []any, r store.Range) []any {
	low, high := prefixBounds(r.Prefix)
	flags, start := "", low
	if r.Reverse {
		flags, start = "r", high
	}
	// A cursor that lies before the prefix must not widen the range.
	if r.After != "" && (r.Reverse && (high == "+" || r.After < high[1:]) || !r.Reverse && r.After >= r.Prefix) {
		start = "(" + r.After
	}
	if r.Count {
		flags += "c"
	}
	if r.Load {
		flags += "l"
	}
	return append(args, flags, min(r.Limit, math.MaxInt32), max(r.Keep, 0), low, high, start)
}

// prefixBounds returns the lexical range of the members that start with prefix.
func prefixBounds(prefix string) (low, high string) {
	for i := len(prefix) - 1; i >= 0; i-- {
		if prefix[i] != 0xff {
			return "[" + prefix, "(" + prefix[:i] + string([]byte{prefix[i] + 1})
		}
	}
	return "[" + prefix, "+"
}

func parsePage(reply any, r store.Range) (page store.Page, err error) {
	parts, _ := reply.([]any)
	if len(parts) != 3 {
		return page, errMalformed
	}
	page.Members = parseStrings(parts[0])
	if total, _ := parts[2].(int64); r.Count {
		page.Total = int(total)
	}
	page.Records, err = parseRecords(parts[1])
	return page, err
}

// parseStrings reads a list, in which nil becomes the empty string.
func parseStrings(reply any) []string {
	values, _ := reply.([]any)
	if len(values) == 0 {
		return nil
	}
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i], _ = value.(string)
	}
	return texts
}
