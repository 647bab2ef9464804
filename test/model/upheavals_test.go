package model

import (
	"bytes"
	"maps"
	"net/http"
	"slices"
	"time"

	storebackup "github.com/tenure-oidc/tenure/internal/store/backup"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// upheavals are the remaining steps: the clock, deaths, restores, and what no node dies in.
var upheavals = []step{
	{18, moveClock},
	{16, dieInChange},
	{2, dieInSweep},
	{2, export},
	{2, restore},
	{2, replay},
	{1, useLink},
	{1, deleteUser},
	{4, createLee},
}

func moveClock(w *world) {
	d := time.Minute * pick[time.Duration](w, 1, 1, 4, 4, 9, 9, 15, 20, 20, 31, 45, 60, 100)
	if w.oneIn(40) {
		d = linkTTL
	}
	w.say("%s pass", d)
	w.advance(d)
}

func dieInChange(w *world) {
	w.dieAt = pick(w, 1, 2, 2, 3, 3, 4, 4, 5, 6, 7, 9)
	pick(w, w.skewed(changes)...)(w)
	w.dieAt = 0
}

func dieInSweep(w *world) {
	moveClock(w)
	n := 1 + w.rand.IntN(6)
	if w.fuse.burn(n, func() { _ = w.first.App.Sessions.Sweep(w.t.Context()) }) {
		w.say("  the node dies at write %d of its sweep", n)
		w.outlive()
	}
}

// A backup is an export, and the oracle at that time.
type backup struct {
	snapshot
	data []byte
}

func export(w *world) {
	w.say("the store is exported")
	w.check() // So no logout token waits in it.
	var data bytes.Buffer
	if _, err := storebackup.Export(w.t.Context(), w.first.Store, &data, storebackup.Options{Now: w.first.Clock.Now}); err != nil {
		w.t.Fatal(err)
	}
	w.backup = &backup{w.snapshot(), data.Bytes()}
}

func restore(w *world) {
	if w.backup == nil {
		return
	}
	w.say("a minute passes, and the export is restored")
	w.advance(time.Minute)
	w.check() // So the restore erases no logout token that waits.
	w.first.Stop()
	w.second.Stop()
	options := storebackup.Options{Now: w.first.Clock.Now, Replace: true}
	if _, err := storebackup.Import(w.t.Context(), w.first.Store, bytes.NewReader(w.backup.data), options); err != nil {
		w.t.Fatal(err)
	}
	// The store knows the visits of the export, and no others. It cannot know which were told since.
	w.things = slices.DeleteFunc(w.things, func(t *thing) bool {
		_, exported := w.backup.fates[t]
		return t.is(visit) && (!exported || t.ended != "")
	})
	for v, was := range w.backup.fates {
		if v.is(visit) && v.ended != "" && !was.told {
			v.doubt = "the export has it"
			w.things = append(w.things, v)
		}
	}
	w.end("the store was restored", everything, func(*thing) bool { return true })

	// The old facts meet today's settings file.
	restored := w.backup.facts.clone()
	restored.declare(w.facts)
	w.facts = restored
	w.restart()
}

func replay(w *world) {
	t := w.find(code|refreshToken, func(t *thing) bool { return t.spent })
	if t == nil {
		return
	}
	w.say("%s is presented again", t)
	w.expect(t, "the token endpoint", w.answered(w.present(t)))
	w.endDescendants("its chain was replayed", t.root())
}

func useLink(w *world) {
	t := w.findLive(link)
	if t == nil {
		return
	}
	w.say("%s is used", t)
	w.end("a one-time link was used", everything, of(t.user))
	w.change(func() *providertest.Reply {
		return w.first.Browser().Get(t.text).Submit("password", providertest.Password, "confirm", providertest.Password).Reply
	})
}

func deleteUser(w *world) {
	name := pick(w, "lee", "sam")
	u, path := w.Users[name], w.userPath(name)
	if u.ID == "" {
		return
	}
	send := func() *providertest.Reply { return w.admin(http.MethodDelete, path, nil) }
	if u.Managed && w.provisioning() && w.oneIn(2) {
		w.say("SCIM deletes %s", name)
		send = func() *providertest.Reply { return w.scim(http.MethodDelete, "/Users/"+u.ID, nil) }
	} else {
		w.say("an admin deletes %s", name)
	}
	w.Users[name] = firstFacts().Users[name]
	w.Users[name].ID = ""
	delete(w.Disabled, "users/"+name)
	for id, c := range w.Clients {
		if delete(w.Access, accessKey(name, id)); c.Allow != nil {
			delete(c.Allow.Users, name)
		}
	}
	for m := range maps.Values(w.Projects["office"]) {
		delete(m.Users, name)
	}
	for _, t := range w.things {
		if t.is(credential) && t.user == name {
			delete(w.Credentials, t.client)
		}
	}
	w.change(send)
}

func createLee(w *world) {
	if lee := w.Users["lee"]; lee.ID == "" {
		w.say("an admin creates another lee")
		lee.ID = "lee"
		w.changeByAPI(http.MethodPost, "/users", w.userEntry("lee"))
	}
}
