// Package sessionmgr keeps sessions, grants and the lineage of their tokens.
//
// Sessions have three levels, each addressed by a [Key]:
//
//	diana                  a user session: logins, and the clients below it
//	diana;;wiki            a client session: the request, sub, and its grants
//	diana;;wiki;;85544c9c  a grant: permissions, and the tokens issued under it
//
// The code flow is three calls. [Manager.SignIn] records a login.
// [Manager.CreateSession] admits that login to a client and mints a code.
// [Manager.Redeem] trades the code, and later each refresh token, for tokens.
//
// [Manager.Check] is the one validity check; everything that accepts or lists a
// token goes through the same rules, and gets the reason for a refusal.
//
// A revocation at any level is a single revocation event, which takes effect on
// every node at once. A change to a user, a client or the settings takes effect
// at once too, because the check asks what the user holds now. A review follows
// behind both: it marks what has ended, tells offline verifiers and queues logout
// notices. [Manager.Run] does the reviews that are due, and purges old events.
package sessionmgr
