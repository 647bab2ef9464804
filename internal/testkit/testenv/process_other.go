//go:build !linux

package testenv

import "os/exec"

func dieWithParent(*exec.Cmd) {}

// Elsewhere package net may take syscall.ForkLock itself.
func pauseForks() (resume func()) { return func() {} }
