package userimport

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"
	"sort"
	"strings"
)

var jsonStart = regexp.MustCompile(`^\s*(\{|\[\s*([{\]"]|$)|//|/\*)`)

func looksLikeJSON(text string) bool { return jsonStart.MatchString(text) }

// A value is well-formed JSON text that knows where in the file it is.
type value struct {
	text   string
	offset int
	key    string // in its object, if any
}

func (v value) is(open byte) bool { return v.text != "" && v.text[0] == open }

// next reads one value from a decoder of v's text.
func (v value) next(dec *json.Decoder) (value, error) {
	var raw json.RawMessage
	if err := dec.Decode(&raw); err != nil {
		return value{}, err
	}
	end := int(dec.InputOffset())
	return value{text: v.text[end-len(raw) : end], offset: v.offset + end - len(raw)}, nil
}

// children returns the items of an array or the members of an object, in order
// and with duplicates, which decoding into a map would hide.
func (v value) children() (children []value) {
	if !v.is('{') && !v.is('[') {
		return nil
	}
	dec := json.NewDecoder(strings.NewReader(v.text))
	_, _ = dec.Token() // Nothing here can fail on well-formed text.
	for dec.More() {
		var key json.Token
		if v.is('{') {
			key, _ = dec.Token()
		}
		child, _ := v.next(dec)
		child.key, _ = key.(string)
		children = append(children, child)
	}
	return children
}

// cell returns a string's content, nothing for null, and otherwise the JSON text.
func (v value) cell() (text string) {
	if json.Unmarshal([]byte(v.text), &text) != nil {
		return v.text
	}
	return text
}

func member(members []value, key string) value {
	if i := slices.IndexFunc(members, func(v value) bool { return squash(v.key) == key }); i >= 0 {
		return members[i]
	}
	return value{}
}

// A jsonFile reads one user, a list of them, one a line, or {"users": [...], "access": [...]}.
type jsonFile struct {
	*batch
	lineEnds []int
}

func (f jsonFile) at(v value) place { return place{line: 1 + sort.SearchInts(f.lineEnds, v.offset)} }

func (b *batch) readJSON(text string) {
	f := jsonFile{batch: b}
	for i := range len(text) {
		if text[i] == '\n' {
			f.lineEnds = append(f.lineEnds, i)
		}
	}
	var items []value
	for dec := json.NewDecoder(strings.NewReader(text)); ; {
		start := int(dec.InputOffset())
		top, err := value{text: text}.next(dec)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			f.failSyntax(text, start)
			return
		}
		if top.is('[') {
			items = append(items, top.children()...)
		} else {
			items = append(items, top)
		}
	}
	realms := 0
	for _, item := range items {
		members := item.children()
		switch isRealm := member(members, "realm").text != ""; {
		case isRealm && b.Format != formatJSON || b.Format == formatKeycloak && member(members, "users").text != "":
			if b.Format, realms = formatKeycloak, realms+1; realms > 1 {
				f.fail(f.at(item), "this is a second realm: export one realm, with --realm")
				return
			}
			f.readRealm(item, members)
		case b.Format == formatKeycloak:
			f.readKeycloakUser(item)
		case member(members, "users").text != "" || member(members, "access").is('['):
			f.readLists(members)
		default:
			f.readItem(item)
		}
	}
	b.Format = cmp.Or(b.Format, formatJSON)
}

// failSyntax parses again, because a Decoder's offsets are not the file's.
func (f jsonFile) failSyntax(text string, start int) {
	err := json.Unmarshal([]byte(text[start:]), new(json.RawMessage))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		start += int(syntax.Offset) - 1
	}
	f.fail(f.at(value{offset: start}), "this is not JSON (%v): look for a missing end, a comment, or a comma too many", err)
}

func (f jsonFile) readLists(members []value) {
	for _, m := range members {
		if name := squash(m.key); name != "users" && name != "access" {
			f.loseField(f.at(m), m.key)
			continue
		}
		for _, item := range f.items(m) {
			f.readItem(item)
		}
	}
}

// items reads a list. PowerShell and XML converters write a list of one without its brackets.
func (f jsonFile) items(v value) []value {
	switch {
	case v.is('{'):
		return []value{v}
	case !v.is('[') && v.cell() != "":
		f.fail(f.at(v), "%s is not a list: put it in [ ]", v.key)
	}
	return v.children()
}

// readItem reads a user or, if it names a client, an access record.
func (f jsonFile) readItem(v value) {
	at := f.at(v)
	if !v.is('{') {
		f.fail(at, `a user must be an object, such as {"id": "diana"}`)
		return
	}
	var plain, records []value
	for _, m := range v.children() {
		switch name := squash(m.key); {
		case name == "authoritativegroups" || name == "access":
			records = append(records, f.items(m)...)
		case name == "profile" && m.is('{'):
			plain = append(plain, m.children()...)
		default:
			plain = append(plain, m)
		}
	}
	r := f.row(plain)
	if _, ok := r["client"]; ok {
		f.addAccess(place{at.line, r.owner()}, r)
		return
	}
	u := f.addUser(at.line, r)
	for _, record := range records {
		members := record.children()
		for i := range members {
			if squash(members[i].key) == "uuid" { // as the admin API calls it
				members[i].key = "client"
			}
		}
		f.addAccess(place{f.at(record).line, u.user}, f.row(members))
	}
}

func (f jsonFile) row(members []value) row {
	r := row{}
	for _, m := range members {
		field := canonical(m.key)
		_, repeated := r[field]
		switch {
		case field == "":
			f.loseField(f.at(m), m.key)
		case repeated:
			f.fail(f.at(m), "%q gives the %s a second time: remove one", m.key, field)
		case m.is('{') || m.is('[') && field != "groups":
			f.fail(f.at(m), "%q must be a single value", m.key)
		default:
			r[field] = m.cell()
		}
	}
	return r
}
