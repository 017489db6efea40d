// Command treeoracle prints the claims that real decisions break on seeded forests. The test writes claims.go.
package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"example.com/mutants/authz"
	"example.com/mutants/trees"
	"github.com/waaseyaa/accessgen/runtime/access"
)

type claim struct {
	name       string
	always     bool
	operations []access.Operation
	holds      func(*trees.User, *trees.Folder, trees.Store) bool
}

type store struct {
	links map[int64]*trees.Link
	down  bool
}

func (s *store) Link(id int64) (*trees.Link, error) {
	if s.down {
		return nil, errors.New("down")
	}
	return s.links[id], nil
}

func main() {
	s, broken := new(store), map[string]bool{}
	az, err := authz.New(authz.Policies{FolderPolicy: &trees.FolderPolicy{Store: s}})
	if err != nil {
		panic(err)
	}
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 0))
		// Some forests are bushes with many owners, and some are long chains with few.
		rare := []int64{3, 12, 80, 200}[seed%4]
		s.links = map[int64]*trees.Link{}
		var folders []*trees.Folder
		for i := range 100 {
			f := &trees.Folder{ID: int64(i + 1), Owner: r.Int64N(rare), Tenant: 1, Banned: r.Int64N(4*rare) == 0}
			link := &trees.Link{ID: f.ID, Owner: f.Owner, Level: r.Int64N(4)}
			if r.Int64N(rare) == 0 {
				f.Tenant = 2
			}
			if i > 0 && r.Int64N(4*rare) > 0 {
				if f.Parent = folders[i-1]; r.Int64N(2*rare) == 0 {
					f.Parent = folders[r.IntN(i)]
				}
				f.ParentID, link.Up = &f.Parent.ID, f.Parent.ID
			}
			folders, s.links[f.ID] = append(folders, f), link
		}
		for _, f := range folders {
			u := &trees.User{ID: 1 + r.Int64N(2), Tenant: 1 + r.Int64N(2), Suspended: r.IntN(3) == 0}
			for _, c := range claims {
				if s.down = false; !c.holds(u, f, s) {
					continue
				}
				s.down = !c.always && r.IntN(8) == 0
				for _, op := range c.operations {
					if az.Handler().Check(context.Background(), u, op, f).IsAllowed() != c.always {
						broken[c.name] = true
					}
				}
			}
		}
	}
	for name := range broken {
		fmt.Println(name)
	}
}
