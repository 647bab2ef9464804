package directory

import (
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
)

// Declare makes the store agree with the file's users, projects and clients,
// with the same effects as if an admin had made each change.
func (d *Directory) Declare(ctx context.Context) error {
	ctx = context.WithValue(ctx, declaringKey{}, true)
	head, err := d.db.Sync(ctx)
	if err != nil {
		return err
	}
	err = d.agree(ctx, head.Floor, d.wanted())
	for i := 0; err == nil && i < len(d.onDeclare); i++ {
		err = d.onDeclare[i](ctx)
	}
	if err != nil {
		return fmt.Errorf("storing the users, projects and clients of the settings file: %w", err)
	}
	d.floor.Store(head.Floor)
	return nil
}

// agree has nodes take turns, so that two versions of the file do not mix.
func (d *Directory) agree(ctx context.Context, floor uint64, want manifest) error {
	const poll = 100 * time.Millisecond
	for ; ; time.Sleep(poll) {
		have, err := d.readManifest(ctx)
		if err != nil || maps.Equal(have, want) {
			return err
		}
		var ran bool
		err = d.db.Exclusively(ctx, fileSpace, "lease", func(ctx context.Context) error {
			ran = true
			return d.reconcile(ctx, floor, want)
		})
		if err != nil || ran {
			return err
		}
	}
}

func (d *Directory) reconcile(ctx context.Context, floor uint64, want manifest) error {
	begun, err := d.readManifest(ctx)
	if err != nil {
		return err
	}
	for _, name := range slices.Concat(slices.Collect(maps.Keys(begun)), slices.Collect(maps.Keys(want))) {
		if begun[name] != want[name] {
			begun[name] = ""
		}
	}
	if err := d.writeManifest(ctx, floor, begun); err != nil {
		return err
	}
	// Each step is a list of jobs that may run side by side.
	var removeUsers, removeClients, removeProjects, users, projects, clients []job
	for name := range begun {
		if _, kept := want[name]; kept {
			continue
		}
		switch kind, id, _ := strings.Cut(name, " "); kind {
		case kindUser:
			removeUsers = append(removeUsers, removal(name, id, d.deleteUser))
		case kindClient:
			removeClients = append(removeClients, removal(name, id, d.deleteClient))
		case kindProject:
			removeProjects = append(removeProjects, removal(name, id, d.deleteProject))
		}
	}
	for _, spec := range d.cfg.Users {
		users = appendPending(users, begun, kindUser+" "+spec.ID, spec, d.declareUser)
	}
	for _, spec := range d.cfg.Projects {
		projects = appendPending(projects, begun, kindProject+" "+spec.ID, spec, d.declareProject)
	}
	for _, spec := range d.cfg.Clients {
		clients = appendPending(clients, begun, kindClient+" "+spec.ID, spec, d.declareClient)
	}
	for _, step := range [][]job{removeUsers, users, projects, clients, removeClients, removeProjects} {
		if err := parallel.Each(ctx, parallelism, step, func(_ int, j job) error { return j.run(ctx) }); err != nil {
			return err
		}
	}
	return d.writeManifest(ctx, floor, want)
}

type job struct {
	name string
	do   func(context.Context) error
}

func (j job) run(ctx context.Context) error {
	if err := j.do(ctx); err != nil {
		return fmt.Errorf("%s: %w", j.name, err)
	}
	return nil
}

// removal passes over an entry that is gone, or that the file never got to take over.
func removal(name, id string, remove func(ctx context.Context, id string, fromFile bool) error) job {
	return job{name, func(ctx context.Context) error {
		return ignore(ErrDeclared, ignore(ErrNotFound, remove(ctx, id, true)))
	}}
}

func appendPending[T any](jobs []job, begun manifest, name string, spec T, declare func(context.Context, T) error) []job {
	if begun[name] != "" {
		return jobs
	}
	return append(jobs, job{name, func(ctx context.Context) error { return declare(ctx, spec) }})
}

func (d *Directory) declareUser(ctx context.Context, spec config.User) error {
	_, err := d.writeUser(ctx, spec.ID, func(u *User) (*User, error) {
		if u == nil {
			u = d.newUser(spec.ID, config.DefaultDomain)
			// The same entry is the same person, whose login may go on after a loss of data.
			u.Generation = binary.BigEndian.Uint32(d.fingerprint(spec))
		}
		u.Declared = true
		spec := spec
		if spec.Password == "" && spec.PasswordHash == "" {
			u.setPasswordHash("")
		}
		if spec.Password != "" && u.PasswordHash != "" { // A new salt is no reason to end sessions.
			same, err := d.hasher.Verify(ctx, u.PasswordHash.Text(), spec.Password)
			if err != nil {
				return nil, err
			}
			if same {
				spec.Password = ""
			}
		}
		return u, d.apply(ctx, u, spec)
	}, describeUser)
	return err
}

func (d *Directory) declareProject(ctx context.Context, spec config.Project) error {
	_, err := d.writeProject(ctx, spec.ID, func(old *Project) (*Project, error) {
		return &Project{Project: spec, Declared: true, Disabled: old != nil && old.Disabled}, nil
	})
	return err
}

func (d *Directory) declareClient(ctx context.Context, spec config.Client) error {
	var existed bool
	err := d.writeClient(ctx, spec.ID, func(r *clientRecord) (*clientRecord, error) {
		if existed = r != nil; !existed {
			r = new(clientRecord)
		}
		if r.Credential != nil {
			return nil, exists("application credential", spec.ID)
		}
		r.set(spec)
		r.Declared = true
		return r, nil
	})
	if err != nil || !existed {
		return err
	}
	return d.clientChanged(ctx, spec.ID, false)
}
