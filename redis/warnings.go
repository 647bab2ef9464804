package redis

import (
	"context"
	"errors"
	"fmt"
	"slices"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Warnings names what ails each master, and its settings that can lose data. It
// reads INFO, because hosted Redis often forbids CONFIG.
func (s *Store) Warnings(ctx context.Context) []string {
	if s.settings.mode == modeEmbedded {
		return []string{"the embedded store is in memory: users, sessions and keys are lost on exit"}
	}
	var warnings []string
	if c, _, err := s.Custody(ctx); err == nil && c.Stage != store.Serving {
		warnings = append(warnings, fmt.Sprintf("%s: %v", s.settings, c.Stage.Refusal()))
	}
	err := s.eachMaster(ctx, func(ctx context.Context, master *goredis.Client) error {
		info, problems := s.examine(ctx, master)
		if info == nil {
			warnings = append(warnings, fmt.Sprintf("%s could not be checked: %v", s.nameOf(master), problems[0]))
			return nil
		}
		for _, problem := range problems {
			warnings = append(warnings, fmt.Sprintf("%s: %v", s.nameOf(master), problem))
		}
		for _, risk := range slices.Concat(dataRisks(info), s.replicaRisks(ctx, master, info)) {
			warnings = append(warnings, s.nameOf(master)+" "+risk)
		}
		return nil
	})
	if err != nil {
		warnings = append(warnings, fmt.Sprintf("%s could not be checked: %v", s.settings, err))
	}
	slices.Sort(warnings)
	return warnings
}

func dataRisks(info map[string]string) (risks []string) {
	switch policy := info["maxmemory_policy"]; policy {
	case "noeviction":
	case "":
		risks = append(risks, "does not tell its eviction policy: make sure that maxmemory-policy is noeviction")
	default:
		risks = append(risks, "has the unsafe eviction policy "+policy+
			", which drops sessions, replay records or accounts when memory is full: set maxmemory-policy noeviction")
	}
	switch info["aof_enabled"] {
	case "1":
	case "":
		risks = append(risks, "does not tell whether it has persistence: make sure that appendonly is yes")
	default:
		risks = append(risks, "lacks append-only persistence, so a crash loses everything, "+
			"or every change and revocation since the last snapshot: set appendonly yes")
	}
	return risks
}

func (s *Store) replicaRisks(ctx context.Context, master *goredis.Client, info map[string]string) (risks []string) {
	if s.settings.noWait {
		return []string{"is used with wait=false, so a failover can lose revocations and end every token"}
	}
	if !s.needsWait(info) && errors.Is(tryWait(ctx, master), store.ErrNoWait) {
		risks = append(risks, "refuses the WAIT command, so revocations and tokens will fail once it has a replica: "+
			"allow WAIT, or add wait=false to the Redis URL")
	}
	if info["connected_slaves"] == "" && s.settings.mode != modeSentinel && s.settings.minReplicas == 0 {
		risks = append(risks, "does not tell whether it has replicas, so revocations wait for none: "+
			"allow the INFO command or, if it has any, add min_replicas to the URL")
	}
	return risks
}
