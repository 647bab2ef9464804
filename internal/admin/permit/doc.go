// Package permit decides who may do what in the admin API and the console.
//
// Every route of both names a [Permission], and one table says which roles have
// it. A [Guard] finds the [Actor] behind a request, holds them against the
// table, and audits what it refuses. A permission without a row is refused to
// everyone.
//
// The rules have one aim: nobody can use their role to get a greater one. So only
// an admin can change who is in a group or how a user signs in, the helpdesk
// cannot issue a link for anyone who has a role, and only an admin decides on
// their own access.
package permit
