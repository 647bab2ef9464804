// Package userimport moves users and their access records in from another
// provider: from CSV, JSON or a Keycloak realm export.
//
// The whole file is read and checked against the directory before anything is
// written. What cannot be read is a problem, and stops the import. What can be
// read but not kept is a loss, and is only reported.
//
// The file's text is held whole, since its last line can decide how the first is
// read. Its entries are decoded and checked one at a time, so a bad file is given
// up after a hundred problems, however long it is.
//
// It keeps nothing itself, and writes only through its [Target].
package userimport
