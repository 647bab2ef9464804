// Package directory keeps users, groups, clients, projects and domains, and
// says what a user may claim at a client. [People] has the users, [Catalog] has
// what they get access to, and [File] writes the settings file's entries through
// those two. It reaches the parts above it only through [Dependents].
//
// Every change, whether from the file, an admin, SCIM or an upstream login,
// takes the same path. It is compared with what was there before; whatever
// access it takes away is revoked, and the difference is audited. A caller
// never has to remember either.
//
// A user's record is in the user's own space, where a mint reads it along with
// the session. The indexes that find users are in another space, so they hold a
// superset, and readers check each hit against the record. Clients, projects
// and domains are in the Catalog space, and are cached as they are used.
//
// If Redis loses its data, the file's entries are written again, and no read
// reports one of them missing in the meantime.
package directory
