package model

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// A world is a deployment of two nodes, and the oracle that it is held to. Every
// step goes to the first node. The second answers the checks and sweeps, so what
// the first knew in memory helps neither.
type world struct {
	oracle
	t     testing.TB
	rand  *rand.Rand
	start time.Time

	first, second *providertest.Provider
	outside       *outside
	follower      follower
	fuse          fuse
	plant         plant

	before     snapshot // the oracle when the step began
	dieAt      int      // the write of this step's change at which the node dies, if any
	sweptAt    time.Time
	backup     *backup
	scimGroups map[string]string // ids by name

	history []string
	tally   map[string]int
}

// A step does something to the deployment and to the oracle, and says what. If it
// finds nothing to work on, it does neither.
type step struct {
	weight int
	do     func(*world)
}

// A failure stops a history.
type failure string

// stoppable turns a helper's fatal errors into failures, which come with their history.
type stoppable struct{ testing.TB }

func (stoppable) Fatal(args ...any)                 { panic(failure(fmt.Sprint(args...))) }
func (stoppable) Fatalf(format string, args ...any) { panic(failure(fmt.Sprintf(format, args...))) }

// play runs one history, until the provider and the oracle disagree.
func play(t *testing.T, seed uint64, length int, p plant) (w *world, failed failure) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failure:
			failed = cause
		default:
			panic(cause)
		}
	}()
	w = &world{t: stoppable{t}, rand: rand.New(rand.NewPCG(seed, 0)), plant: p, tally: map[string]int{}}
	w.open()
	// Each history favours other steps, so that rare ones meet each other too.
	for i, steps := 0, w.skewed(slices.Concat(uses, changes, upheavals)); i < length; {
		w.stockUp()
		said := len(w.history)
		if w.take(pick(w, steps...)); len(w.history) == said {
			continue
		}
		// What ends must stay ended though no sweep ran and nobody asked.
		if i++; i < length && w.oneIn(4) {
			w.say("  (nobody looks)")
		} else {
			w.check()
		}
	}
	return w, ""
}

func (w *world) open() {
	clock := testenv.NewClock()
	w.start, w.moment = clock.Now(), moment{firstFacts(), clock.Now()}
	w.outside, w.follower = startOutside(w.t, clock.Now), follower{index: revocation.NewIndex()}
	wrap := func(b core.Backend) core.Backend { return mortal{w.plant.wrap(b), &w.fuse} }
	w.first = providertest.Start(w.t, w.settings(), providertest.WithClock(clock), providertest.WithBackend(wrap))
	w.second = w.first.AddNode()

	w.admin(http.MethodPost, "/users", w.userEntry("lee")).Expect(http.StatusCreated)
	w.admin(http.MethodPost, "/projects", w.projectEntry("office")).Expect(http.StatusCreated)
	w.admin(http.MethodPost, "/clients", w.clientEntry("notes")).Expect(http.StatusCreated)
	w.admin(http.MethodPost, "/clients", w.clientEntry("search")).Expect(http.StatusCreated)
	w.scimGroups = map[string]string{}
	for _, name := range theirNames {
		group := object{"schemas": []string{scimSchema + "Group"}, "displayName": name}
		w.scimGroups[name] = w.scim(http.MethodPost, "/Groups", group).Expect(http.StatusCreated).JSON()["id"].(string)
	}
	for _, name := range []string{"kim", "sam"} {
		w.take(func(w *world) { w.signInThrough(w.Users[name].Domain, name) })
	}
}

// stockUp gives the next step some tokens to end or to spare.
func (w *world) stockUp() {
	const enough = 3
	live := slices.DeleteFunc(slices.Clone(w.things), func(t *thing) bool { return !t.is(accessToken) || !t.live() })
	if len(live) < enough {
		w.take(openApp)
	}
}

func (w *world) take(do func(*world)) {
	w.before = w.snapshot()
	do(w)
}

// skewed repeats each step by its weight, times a factor of this history's own.
func (w *world) skewed(steps []step) (lots []func(*world)) {
	for _, s := range steps {
		lots = append(lots, slices.Repeat([]func(*world){s.do}, s.weight*pick(w, 1, 1, 2, 4))...)
	}
	return lots
}

func (w *world) say(format string, args ...any) {
	w.history = append(w.history, fmt.Sprintf("%9s  ", w.now.Sub(w.start))+fmt.Sprintf(format, args...))
}

func (w *world) story() string { return strings.Join(w.history, "\n") }

func (w *world) oneIn(n int) bool { return w.rand.IntN(n) == 0 }

func pick[T any](w *world, from ...T) T { return from[w.rand.IntN(len(from))] }

// some picks about two thirds of the items.
func (w *world) some(items ...string) set {
	return setOf(slices.DeleteFunc(slices.Clone(items), func(string) bool { return w.oneIn(3) })...)
}

// find picks a thing whose fate is certain, or nil.
func (w *world) find(kinds kind, fits func(*thing) bool) *thing {
	found := slices.DeleteFunc(slices.Clone(w.things), func(t *thing) bool { return !t.is(kinds) || t.doubt != "" || !fits(t) })
	if len(found) == 0 {
		return nil
	}
	return pick(w, found...)
}

func (w *world) findLive(kinds kind) *thing { return w.find(kinds, (*thing).live) }

// findToUse mostly picks a live thing, and now and then one that must be refused.
func (w *world) findToUse(kinds kind) *thing {
	anyway := w.oneIn(6)
	return w.find(kinds, func(t *thing) bool { return t.live() || anyway && !t.spent })
}

// someone picks a user who exists.
func (w *world) someone(from ...string) string {
	return pick(w, slices.DeleteFunc(slices.Clone(from), func(name string) bool { return w.Users[name].ID == "" })...)
}

func (w *world) userPath(name string) string { return "/users/" + w.Users[name].ID }

func (w *world) admin(method, path string, body any) *providertest.Reply {
	return w.first.Admin(method, path, body)
}

const scimSchema = "urn:ietf:params:scim:schemas:core:2.0:"

func (w *world) scim(method, path string, body any) *providertest.Reply {
	req := w.first.Request(method, "/scim/corp/v2"+path, body)
	req.Header.Set("Authorization", "Bearer "+providertest.Secret)
	return w.first.Do(req)
}

// advance moves both clocks. The oracle takes the last second apart, since a
// sweep need not have seen what ends at this very instant.
func (w *world) advance(d time.Duration) {
	w.first.Clock.Advance(d)
	w.passTime(d - time.Second)
	w.passTime(time.Second)
}
