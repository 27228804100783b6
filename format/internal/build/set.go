package build

import (
	"cmp"
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// Set is a special ordered set as files state it. The Coef of a member is its weight.
type Set struct {
	Line, Type int
	Name       string
	Members    []model.Term
}

// AddSet adds s, with its members in order of weight.
func (b *Builder) AddSet(s Set) error {
	slices.SortStableFunc(s.Members, func(a, b model.Term) int { return cmp.Compare(a.Coef, b.Coef) })
	b.Memory.Spend(noteBytes + len(s.Name))
	set := model.SOS{Name: strings.Clone(s.Name), Type: s.Type}
	seen := make(map[model.Var]bool, len(s.Members))
	for k, member := range s.Members {
		if seen[member.Var] {
			return diag.Syntax(s.Line, "set %q lists %q twice", s.Name, b.VarName(member.Var))
		}
		seen[member.Var] = true
		if s.Type == 2 && k > 0 && member.Coef == s.Members[k-1].Coef {
			b.Add(s.Line, "set %q gives two members the weight %v; they stay in the file's order", s.Name, member.Coef)
		}
		set.Members = append(set.Members, member.Var)
	}
	b.Sets = append(b.Sets, set)
	return nil
}
