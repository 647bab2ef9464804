package redis

import (
	_ "embed"
	"slices"

	goredis "github.com/redis/go-redis/v9"
)

var (
	//go:embed records.lua
	recordsSource string
	//go:embed read.lua
	readSource string
	//go:embed commit.lua
	commitSource string
	//go:embed log.lua
	logSource string
	//go:embed custody.lua
	custodySource string

	readScript    = newScript(recordsSource + readSource)
	commitScript  = newScript(recordsSource + commitSource)
	logScript     = newScript(logSource)
	custodyScript = newScript(custodySource)
)

type script struct {
	source string
	hash   any // a string, boxed once
}

func newScript(source string) *script {
	return &script{source, goredis.NewScript(source).Hash()}
}

// command starts a call of the script, with room for its keys and arguments.
func (s *script) command(keys, args int) []any {
	return append(make([]any, 0, 3+keys+args), "evalsha", s.hash, keys)
}

// inFull rewrites a command for a server that does not have the script.
func (s *script) inFull(command []any) []any {
	return slices.Concat([]any{"eval", s.source}, command[2:])
}
