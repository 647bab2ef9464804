// Package config reads and checks tenure.yaml.
//
// It owns the shape, the defaults and the checks of every setting, and of the users,
// projects and clients that the admin API takes too. It never touches the store.
package config
