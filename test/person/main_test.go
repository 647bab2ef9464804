package person

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func TestMain(m *testing.M) { testenv.Sample(m, "OldFileOnOneNode|RestoreLiftsNoBar|NewSubIsTheSame") }
