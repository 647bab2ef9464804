// Package core is the one place where the parts that keep state are put together.
//
// Everything that can change the store starts from [Open]: a serving node, an
// embedded provider and sessionmgr.Open alike. So none of them can lack a part
// that must hear of a deletion. Package app adds the endpoints and pages, which
// keep nothing for a user or a client.
package core
