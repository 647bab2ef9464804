package audit

import (
	"cmp"
	"sync"
	"time"

	"github.com/tenure-oidc/tenure/internal/identity/throttle"
)

// How many refusals of one class a node records in a minute. Each reason has its
// own share, so that a flood of one kind hides no other.
const (
	budgetWindow = time.Minute
	// maxRepeats is for one source, reason and client.
	maxRepeats = 10
	// maxPerSource is for one user or client or, if the request proved neither, one network.
	maxPerSource = 60
	// maxPerReason and maxKnownPerReason are for all sources together.
	maxPerReason      = 60
	maxKnownPerReason = 1000
)

// A budget counts in memory, so a refusal that is left out costs nothing. Only
// those that are recorded are counted, which also bounds the map.
type budget struct {
	mu      sync.Mutex
	ends    time.Time
	spent   map[share]int
	leftOut int
	warned  bool
}

// A share is what refusals are counted by. An empty field stands for all.
type share struct {
	class                  Class
	source, reason, client string
}

// spend reports whether a refusal may be recorded. For the first in a minute that
// may not, it also returns how many were left out since it last said so.
func (b *budget) spend(r *Refusal, address string, now time.Time) (granted bool, leftOut int) {
	source, perReason := "from "+throttle.Network(address), maxPerReason
	switch r.Class {
	case Guess:
		return true, 0
	case Known:
		source, perReason = cmp.Or(r.User, source+" for "+r.Client), maxKnownPerReason
	}
	limits := [...]struct {
		share
		most int
	}{
		{share{r.Class, source, r.Reason, cmp.Or(r.Client, " ")}, maxRepeats},
		{share{class: r.Class, source: source}, maxPerSource},
		{share{class: r.Class, reason: r.Reason}, perReason},
	}

	b.mu.Lock()
	defer b.mu.Unlock()
	if !now.Before(b.ends) || b.ends.Sub(now) > budgetWindow { // A clock may be set back.
		b.ends, b.spent, b.warned = now.Add(budgetWindow), map[share]int{}, false
	}
	for _, limit := range limits {
		if b.spent[limit.share] >= limit.most {
			return false, b.omit(r.Class)
		}
	}
	for _, limit := range limits {
		b.spent[limit.share]++
	}
	return true, 0
}

// omit does not count routine refusals, of which a healthy node may have thousands.
func (b *budget) omit(class Class) (leftOut int) {
	if class == Routine {
		return 0
	}
	if b.leftOut++; !b.warned {
		leftOut, b.leftOut, b.warned = b.leftOut, 0, true
	}
	return leftOut
}
