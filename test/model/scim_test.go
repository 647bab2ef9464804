package model

import (
	"maps"
	"net/http"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const scimSchema = "urn:ietf:params:scim:schemas:core:2.0:"

func (w *world) scim(method, path string, body any) *providertest.Reply {
	req := w.first.Request(method, "/scim/corp/v2"+path, body)
	req.Header.Set("Authorization", "Bearer "+providertest.Secret)
	return w.first.Do(req)
}

func (w *world) provisionGroup(name string) {
	group := object{"schemas": []string{scimSchema + "Group"}, "displayName": name}
	w.SCIMGroups[name] = w.scim(http.MethodPost, "/Groups", group).Expect(http.StatusCreated).JSON()["id"].(string)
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
	if sam.ID == "" {
		w.comeBack("sam")
	}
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
	op := "add"
	if sam.Provisioned[theirs] {
		op = "remove"
		w.takeProvisioned(theirs)
	} else {
		sam.Provisioned[theirs] = true
	}
	w.say("SCIM %ss sam in the group %s", op, theirs)
	w.patchBySCIM("/Groups/"+w.SCIMGroups[theirs], object{"op": op, "path": "members", "value": []object{{"value": sam.ID}}})
}

// takeProvisioned also takes back what Sam's last login said, since SCIM's word is newer.
func (f *facts) takeProvisioned(theirs string) {
	sam, before := f.Users["sam"], f.provisionedGroups("sam")
	delete(sam.Provisioned, theirs)
	if login, after := sam.Accounts["corp"], f.provisionedGroups("sam"); login != nil {
		maps.DeleteFunc(login.Gave, func(_, ours string) bool { return before[ours] && !after[ours] })
	}
}

func replaceProvisionedGroup(w *world) {
	if !w.provisioning() {
		return
	}
	theirs := pick(w, theirNames...)
	w.say("SCIM deletes the group %s, and makes an empty one of that name", theirs)
	w.takeProvisioned(theirs)
	w.change(func() *providertest.Reply { return w.scim(http.MethodDelete, "/Groups/"+w.SCIMGroups[theirs], nil) })
	w.provisionGroup(theirs)
}

func flipActive(w *world) {
	if sam := w.provisioned(); sam != nil {
		active := sam.Deactivated || w.Disabled["users/sam"]
		w.say("SCIM sets sam's active to %t", active)
		sam.Deactivated = !active
		w.patchBySCIM("/Users/"+sam.ID, object{"op": "replace", "path": "active", "value": active})
	}
}
