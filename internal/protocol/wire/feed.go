package wire

import "github.com/tenure-oidc/tenure/tokens/revocation"

// MaxFeedWait is the longest that a request to the feed is held, in seconds.
const MaxFeedWait = 25

// A FeedPage is a reply of the revocation feed.
type FeedPage struct {
	Events []revocation.Event `json:"events"`
	// Cursor is the next request's since.
	Cursor string `json:"cursor"`
	// More is set while the follower has not caught up.
	More bool `json:"more"`
	// Floor voids every token with a lower Seq.
	Floor uint64 `json:"floor"`
	// Tail is the newest id purged. Followers forget the events up to it.
	Tail uint64 `json:"tail"`
	// Keys changes whenever the signing keys may have.
	Keys string `json:"keys"`
}
