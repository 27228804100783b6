package horizon

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// side is one row of a rule at each stage: a hard rule has one, a soft rule one for each finite limit.
type side struct {
	suffix       string
	lower, upper float64
	slackSign    float64
}

func sidesOf(r *stage.Rule) []side {
	if r.Soft == nil {
		return []side{{"", r.Min, r.Max, 0}}
	}
	var sides []side
	if numeric.Finite(r.Min) {
		sides = append(sides, side{".min", r.Min, math.Inf(1), 1})
	}
	if numeric.Finite(r.Max) {
		sides = append(sides, side{".max", math.Inf(-1), r.Max, -1})
	}
	return sides
}

func (p *Problem) addRule(r *stage.Rule, costs *objective) {
	sides := sidesOf(r)
	slack, earlier := p.anySlack(r), []int{None, None}
	for k := range p.steps + 1 {
		if !p.has(r.Span, k) {
			continue
		}
		terms, data, constant := split(p.at(r.Expr, k))
		if len(terms)+len(data) == 0 && r.Min <= constant && constant <= r.Max {
			continue // such as the rate of an input that is held
		}
		if r.Soft != nil {
			slack = p.slack(r, k, slack, costs)
		}
		for i, s := range sides {
			plain := model.Row{
				Name: stageName(r.Name+s.suffix, k), Terms: slices.Clone(terms), If: p.condition(r.Guard, k),
				Lower: s.lower - constant, Upper: s.upper - constant,
			}
			if r.Soft != nil {
				plain.Terms = append(plain.Terms, slack.Times(s.slackSign))
			}
			p.Rows = append(p.Rows, Row{Row: plain, Data: data, Rule: r, Stage: k, Earlier: earlier[i]})
			earlier[i] = len(p.Rows) - 1
		}
	}
}

// anySlack returns the shared violation that an earlier rule has made for r too, or None.
func (p *Problem) anySlack(r *stage.Rule) model.Var {
	for _, c := range p.planned[r.Slack] {
		if c.Var != None {
			return c.Var
		}
	}
	return None
}

// slack returns the violation of a soft rule at stage k, given that of another stage.
func (p *Problem) slack(r *stage.Rule, k int, earlier model.Var, costs *objective) model.Var {
	if stages := p.planned[r.Slack]; stages != nil && stages[k].Var != None {
		return stages[k].Var
	}
	v := earlier
	if v == None || !r.Soft.Shared {
		v = p.addVariable(Place{r.Slack, k}, stage.NotNegative, false)
		violation := []Term{{Var: v, Coef: 1}}
		costs.add(p.at(r.Soft.Cost, k), violation, []Term{{Var: None, Coef: 1}})
		costs.add(p.at(r.Soft.Weight, k), violation, violation)
		if r.Soft.Shared {
			p.Model.Variables[v].Name = r.Name + ".slack_all"
		}
	}
	p.plan(r.Slack, k, model.Condition{Var: v, Value: true})
	return v
}

func (p *Problem) condition(g *stage.Guard, k int) *model.Condition {
	if g == nil {
		return nil
	}
	c := p.variable(g.Symbol, k, true)
	return &model.Condition{Var: c.Var, Value: c.Value == g.Value}
}
