// Package portal is where users look after their own accounts. Every handler
// acts on the signed-in user, and none takes a user's id from the request.
//
// It keeps no records, and acts only for the user who is signed in.
package portal
