package redis

import (
	"context"
	"fmt"
	"slices"

	goredis "github.com/redis/go-redis/v9"
)

// Warnings names the settings of each master that can lose data. It reads
// INFO, because hosted Redis often forbids CONFIG.
func (s *Store) Warnings(ctx context.Context) []string {
	if s.settings.mode == modeEmbedded {
		return []string{"the embedded store is in memory: users, sessions and keys are lost on exit"}
	}
	var warnings []string
	err := s.eachMaster(ctx, func(ctx context.Context, master *goredis.Client) error {
		name := s.settings.String()
		if s.settings.mode == modeCluster {
			name = "Redis at " + master.Options().Addr
		}
		for _, risk := range s.risks(master.Info(ctx).Result()) {
			warnings = append(warnings, name+" "+risk)
		}
		return nil
	})
	if err != nil {
		warnings = append(warnings, fmt.Sprintf("%s could not be checked: %v", s.settings, err))
	}
	slices.Sort(warnings)
	return warnings
}

func (s *Store) risks(reply string, err error) (risks []string) {
	if err != nil && !isReply(err) {
		return []string{"could not be checked: " + err.Error()}
	}
	info := parseInfo(reply)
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
	if info["connected_slaves"] == "" && s.settings.mode != modeSentinel && s.settings.minReplicas == 0 {
		risks = append(risks, "does not tell whether it has replicas, so revocations wait for none: "+
			"allow the INFO command or, if it has any, add min_replicas to the URL")
	}
	return risks
}
