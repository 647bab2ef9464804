// Package directory keeps users, groups, clients, projects and domains, and
// says what a user may claim at a client. [People] has the users, [Catalog] has
// what they get access to, and [File] writes the settings file's entries through
// those two. It reaches the parts above it only through [Dependents].
//
// [Rules.Standing] is the one function that says what a user holds. Every change,
// whether from the file, an admin, SCIM or an upstream login, takes the same path:
// it is audited, and a [Reviewer] ends whatever the new standing does not justify.
// A caller never has to remember either.
//
// A user's record is in the user's own space, where a mint reads it along with
// the session. The indexes that find users are in another space, so they hold a
// superset, and readers check each hit against the record. Clients, projects
// and domains are in the Catalog space, and are cached as they are used.
//
// If Redis loses its data, the file's entries are written again, and no read
// reports one of them missing in the meantime.
package directory
