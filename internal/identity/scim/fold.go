package scim

import (
	"regexp"
	"strings"

	"github.com/elimity-com/scim"
)

var oneMember = regexp.MustCompile(`^(?i:members\[value eq )"([^"\\]+)"\]$`)

// foldMembers turns each run of operations that add or remove members by id
// into one removal and one addition. Clients send an operation for each member,
// and each would otherwise be parsed and then go through the whole list.
func foldMembers(ops []operation) (folded []operation) {
	// changes has the member to add for each id, or nil for one to remove.
	changes := map[string]any{}
	flush := func() {
		if len(changes) == 0 {
			return
		}
		var removed, added []any
		for id, member := range changes {
			if member == nil {
				removed = append(removed, object{"value": id})
			} else {
				added = append(added, member)
			}
		}
		if removed != nil {
			folded = append(folded, operation{scim.PatchOperationRemove, "members", removed})
		}
		if added != nil {
			folded = append(folded, operation{scim.PatchOperationAdd, "members", added})
		}
		changes = map[string]any{}
	}
	for _, op := range ops {
		members := op.membersByID()
		if members == nil {
			flush()
			folded = append(folded, op)
		}
		for _, member := range members {
			id := text(member, "value")
			if changes[id] = member; op.Op == scim.PatchOperationRemove {
				changes[id] = nil
			}
		}
	}
	flush()
	return folded
}

// membersByID returns the members that an operation adds or removes, or nil if it does anything else.
func (op operation) membersByID() []any {
	if m := oneMember.FindStringSubmatch(op.Path); m != nil && op.Op == scim.PatchOperationRemove && op.Value == nil {
		return []any{object{"value": m[1]}}
	}
	members := list(op.Value)
	if op.Op == scim.PatchOperationReplace || !strings.EqualFold(op.Path, "members") || len(members) == 0 {
		return nil
	}
	for _, member := range members {
		if text(member, "value") == "" {
			return nil
		}
	}
	return members
}
