package model

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// changes are the steps that give or take access, and that a node can die in.
// Each edits the oracle first, and then sends the same change to the provider.
var changes = []step{
	{14, signInThroughUpstream},
	{5, flipMembership},
	{3, disable},
	{12, enable},
	{1, changePassword},
	{4, flipLink},
	{4, editRole},
	{3, flipAccess},
	{1, moveClient},

	{4, editClient(clients, func(w *world, id string, c *client) { c.Allow = pick(w, nil, w.drawMembers(id), w.drawMembers(id)) })},
	{4, editClient(apps, func(w *world, _ string, c *client) {
		// Steps fall on whole minutes. A clock that starts a little late, after a death, lapses at the same one.
		c.Window = pick(w, 0, 30*time.Minute+30*time.Second, 90*time.Minute+30*time.Second)
		c.FromFirstUse, c.RefreshCounts = w.oneIn(4), w.oneIn(3)
	})},
	{1, editClient(clients, func(_ *world, _ string, c *client) { c.NeedsFactor = !c.NeedsFactor })},
	{1, editClient(clients, func(w *world, _ string, c *client) { c.HiddenGroup = pick(w, "", pick(w, groups...)) })},
	{1, editClient(clients, func(w *world, _ string, c *client) {
		c.Opaque, c.AccessTTL = w.oneIn(3), pick(w, 10*time.Minute, 2*time.Hour, 3*time.Hour)
	})},
	{1, editClient(apps, func(_ *world, _ string, c *client) { c.Scopes.flip(customScope) })},
	{1, editClient(apps, func(_ *world, _ string, c *client) { c.Resources.flip(resource) })},
	{1, editClient(apps, func(w *world, _ string, c *client) {
		all := []string{config.GrantCode, config.GrantDevice, config.GrantRefresh}
		c.GrantTypes = setOf(all...).without(pick(w, "", pick(w, all...)))
	})},
	{1, editClient([]string{"search"}, func(w *world, _ string, c *client) {
		c.ExchangeFrom, c.GrantTypes = w.some(apps...), w.some(config.GrantExchange)
		c.GrantTypes[config.GrantClientCredentials] = true
	})},

	// Without these two, a long history would end up with nobody allowed anything.
	{6, editClient(clients, func(_ *world, id string, c *client) {
		first := firstFacts().Clients[id]
		c.NeedsFactor, c.GrantTypes, c.ExchangeFrom = false, first.GrantTypes, first.ExchangeFrom
		c.Scopes, c.Resources = first.Scopes, first.Resources
	})},
	{4, editUpstream(func(_ *world, up *upstream) { up.Removed, up.NoSCIM, up.NoFactor = false, false, false })},

	{1, editFile(func(w *world, f *file) { f.LoginTTL = pick(w, 2*time.Hour, 4*time.Hour, 8*time.Hour) })},
	{1, editFile(func(w *world, f *file) { f.AdminGroups = setOf(pick(w, groups...)) })},
	{1, editFile(func(w *world, f *file) { f.FactorGroups = pick(w, set{}, set{}, setOf(pick(w, groups...))) })},
	{2, editUpstream(func(w *world, up *upstream) { up.TTL = pick(w, 20*time.Minute, time.Hour, 2*time.Hour, 6*time.Hour) })},
	{2, editUpstream(func(w *world, up *upstream) { up.Removed, up.NoSCIM, up.NoFactor = w.oneIn(4), w.oneIn(4), w.oneIn(4) })},
	{2, editUpstream(func(w *world, up *upstream) {
		theirs := pick(w, theirNames...)
		if up.GroupMap[theirs] = pick(w, groups...); w.oneIn(3) {
			delete(up.GroupMap, theirs)
		}
	})},

	{4, flipProvisionedGroup},
	{1, flipActive},

	{1, signOut},
	{1, revokeLogin},
	{1, revokeUser},
	{1, revokeSession},
	{1, revokeClient},
	{1, revokeGrant},
	{2, revokeToken},
	{1, revokeOlder},
	{1, deleteCredential},
}

// save sends an entry that was edited, through the settings file if it is declared there.
func (w *world) save(id, path string, entry object) {
	if declared[id] {
		w.restart()
	} else {
		w.changeByAPI(http.MethodPut, path+id, entry)
	}
}

// edit applies a change to part of the facts, and says what differs, if anything does.
func (w *world) edit(what string, part any, change func()) bool {
	fields := func() (all map[string]json.RawMessage) {
		_ = json.Unmarshal(must(json.Marshal(part)), &all)
		return all
	}
	before := fields()
	change()
	after, differences := fields(), []string(nil)
	for _, name := range slices.Sorted(maps.Keys(after)) {
		if value := after[name]; string(value) != string(before[name]) {
			var d time.Duration
			if json.Unmarshal(value, &d) == nil && d > 0 {
				value = []byte(d.String())
			}
			differences = append(differences, name+" "+strings.NewReplacer(`":true`, "", `"`, "").Replace(string(value)))
		}
	}
	if differences != nil {
		w.say("%s gets %s", what, strings.Join(differences, ", "))
	}
	return differences != nil
}

func editClient(from []string, change func(*world, string, *client)) func(*world) {
	return func(w *world) {
		id := pick(w, from...)
		if c := w.Clients[id]; w.edit("the client "+id, c, func() { change(w, id, c) }) {
			w.mayEnd("one of its grants may have ended", visit, func(v *thing) bool {
				return v.client == id && !w.before.facts.Clients[id].GrantTypes.within(c.GrantTypes)
			})
			w.save(id, "/clients/", w.clientEntry(id))
		}
	}
}

func moveClient(w *world) {
	id := pick(w, "notes", "search")
	c := w.Clients[id]
	c.Project = setOf(projects...).without(c.Project).list()[0]
	w.say("the client %s moves to the project %s", id, c.Project)
	w.end("its client moved", granted|visit, at(id))
	w.save(id, "/clients/", w.clientEntry(id))
}

func editFile(change func(*world, *file)) func(*world) {
	return func(w *world) {
		if w.edit("the settings file", &w.File, func() { change(w, &w.File) }) {
			w.restart()
		}
	}
}

func editUpstream(change func(*world, *upstream)) func(*world) {
	return func(w *world) {
		id := pick(w, upstreams...)
		if up := w.File.Upstreams[id]; w.edit("the upstream "+id, up, func() { change(w, up) }) {
			w.restart()
		}
	}
}

// drawMembers draws a list for an entry. The file names only users who are never deleted.
func (w *world) drawMembers(entry string) *members {
	m := &members{set{}, w.some(groups...)}
	if name := w.someone(people...); len(m.Groups) == 0 || w.oneIn(3) {
		if declared[entry] && name != "kim" {
			name = "dana"
		}
		m.Users[name] = true
	}
	return m
}

func editRole(w *world) {
	id := pick(w, projects...)
	role := pick(w, slices.Sorted(maps.Keys(firstFacts().Projects[id]))...)
	if m := w.drawMembers(id); w.Projects[id][role] != nil && w.oneIn(4) {
		w.say("the role %s of %s is deleted", role, id)
		delete(w.Projects[id], role)
	} else {
		w.say("the role %s of %s goes to %v %v", role, id, m.Users.list(), m.Groups.list())
		w.Projects[id][role] = m
	}
	w.save(id, "/projects/", w.projectEntry(id))
}

func flipMembership(w *world) {
	name, group := w.someone(people...), pick(w, groups...)
	method, verb := http.MethodDelete, "leaves"
	if w.Users[name].Groups.flip(group) {
		method, verb = http.MethodPut, "joins"
	}
	if w.say("%s %s the local group %s", name, verb, group); declared[name] {
		w.restart()
	} else {
		w.changeByAPI(method, "/groups/"+group+"/members/"+w.Users[name].ID, nil)
	}
}

func disable(w *world) {
	what := pick(w, "users/"+w.someone(people...), "users/"+w.someone(people...), "clients/"+pick(w, clients...),
		"projects/"+pick(w, projects...), "domains/"+pick(w, "corp", "corp", "lab", "lab", "default"))
	w.setDisabled(what, "disable")
}

func enable(w *world) {
	if len(w.Disabled) > 0 {
		w.setDisabled(pick(w, w.Disabled.list()...), "enable")
	}
}

func (w *world) setDisabled(what, verb string) {
	path := "/" + what
	switch kind, name, _ := strings.Cut(what, "/"); {
	case w.Disabled[what] == (verb == "disable"), slices.Contains(upstreams, name) && w.File.Upstreams[name].Removed:
		return
	case kind == "users":
		path, w.Users[name].Deactivated = w.userPath(name), false // The admin's word replaces SCIM's.
	}
	w.say("an admin %ss %s", verb, what)
	w.Disabled.flip(what)
	w.changeByAPI(http.MethodPost, path+"/"+verb, nil)
}

func changePassword(w *world) {
	name := w.someone(locals...)
	w.say("%s gets a new password", name)
	w.Users[name].Salt = len(w.history)
	w.end("the password changed", everything, of(name))
	w.save(name, "/users/", w.userEntry(name))
}

func flipLink(w *world) {
	name, id := w.someone("dana", "dana", "lee", "lee", "kim"), pick(w, upstreams...)
	u, path := w.Users[name], w.userPath(name)+"/identities/"+id
	switch {
	case w.File.Upstreams[id].Removed || name == "kim" && id != u.Domain:
	case u.Accounts[id] == nil:
		w.say("an admin links %s to an account at %s", name, id)
		u.Accounts[id] = &account{}
		w.changeByAPI(http.MethodPut, path, object{"subject": name})
	case w.oneIn(2):
		w.say("an admin unlinks %s from %s", name, id)
		delete(u.Accounts, id)
		w.changeByAPI(http.MethodDelete, path, nil)
	}
}

func flipAccess(w *world) {
	name, id := w.someone(people...), pick(w, clients...)
	key, path := accessKey(name, id), w.userPath(name)+"/access/"+id
	switch {
	case !w.withdrawn(name, id) && !w.lapsed(name, id, w.now) && w.oneIn(2):
		w.say("an admin withdraws the access of %s", key)
		w.Access[key] = &record{Since: w.now, Withdrawn: true}
		w.changeByAPI(http.MethodDelete, path, nil)
	case w.among(w.Clients[id].Allow, name, w.now):
		w.say("an admin grants access to %s", key)
		w.Access[key] = &record{Since: w.now}
		w.changeByAPI(http.MethodPut, path, nil)
	}
}

// provisioned returns Sam, after SCIM has provisioned him if need be. It returns
// nil if that was this step, or if corp cannot speak.
func (w *world) provisioned() *user {
	sam := w.Users["sam"]
	if !w.provisioning() {
		return nil
	}
	if sam.Managed {
		return sam
	}
	w.say("SCIM provisions sam")
	body := object{"schemas": []string{scimSchema + "User"}, "userName": "sam", "externalId": "sam"}
	sam.ID, sam.Managed = w.scim(http.MethodPost, "/Users", body).Expect(http.StatusCreated).JSON()["id"].(string), true
	w.changed()
	return nil
}

func (w *world) patchBySCIM(path string, operation object) {
	body := object{"schemas": []string{"urn:ietf:params:scim:api:messages:2.0:PatchOp"}, "Operations": []object{operation}}
	w.change(func() *providertest.Reply { return w.scim(http.MethodPatch, path, body) })
}

func flipProvisionedGroup(w *world) {
	sam, theirs := w.provisioned(), pick(w, theirNames...)
	if sam == nil {
		return
	}
	op, before := "remove", w.provisionedGroups("sam")
	if sam.Provisioned.flip(theirs) {
		op = "add"
	}
	w.say("SCIM %ss sam in the group %s", op, theirs)
	if login := sam.Accounts["corp"]; login != nil {
		// SCIM's word is newer than the login's.
		after := w.provisionedGroups("sam")
		maps.DeleteFunc(login.Gave, func(_, ours string) bool { return before[ours] && !after[ours] })
	}
	w.patchBySCIM("/Groups/"+w.scimGroups[theirs], object{"op": op, "path": "members", "value": []object{{"value": sam.ID}}})
}

func flipActive(w *world) {
	if sam := w.provisioned(); sam != nil {
		active := sam.Deactivated || w.Disabled["users/sam"]
		w.say("SCIM sets sam's active to %t", active)
		sam.Deactivated = !active
		w.patchBySCIM("/Users/"+sam.ID, object{"op": "replace", "path": "active", "value": active})
	}
}
