package instances

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

// The cart-pole between soft walls of Marcucci and Tedrake (IEEE TAC, 2021).
const (
	cartPeriod      = 0.05
	wallDistance    = 0.5
	wallStiffness   = 100
	wallDamping     = 10
	cartSmallWeight = 1e-4
)

var (
	cartpoleState  = []string{"position", "angle", "speed", "spin"}
	cartpoleLimits = []float64{0.5, math.Pi / 10, 1, 1}
	// cartpoleDynamics is explicit Euler. The inputs are the forces of the motor, left wall and right wall.
	cartpoleDynamics = mat.NewDense(4, 7, []float64{
		1, 0, cartPeriod, 0, 0, 0, 0,
		0, 1, 0, cartPeriod, 0, 0, 0,
		0, 10 * cartPeriod, 1, 0, cartPeriod, 0, 0,
		0, 20 * cartPeriod, 0, 1, cartPeriod, -cartPeriod, cartPeriod,
	})
)

func cartpole(spec Spec, rng *rand.Rand) *model.Model {
	costToGo, gain := riccati(cartpoleDynamics.Slice(0, 4, 0, 4), cartpoleDynamics.ColView(4))
	var root mat.Cholesky
	root.Factorize(costToGo) // it is at least the identity

	h := newHorizon(spec, cartpoleState, spec.initialOr(recoverableState(rng, gain, spec.Size)...))
	for k := range spec.Size {
		force := h.continuous("force", -1, 1)
		h.addSquares(1, force)
		left, right := wallForce(h, "left", -1, spec.Singular), wallForce(h, "right", 1, spec.Singular)
		h.advance(cartpoleDynamics, negated(cartpoleLimits), cartpoleLimits, force, left, right)
		if k < spec.Size-1 {
			h.addSquares(1, h.x...)
		}
	}
	h.addSquares(1, product(root.RawU(), h.x)...)
	return h.finish()
}

// wallReaction returns how far the pole's tip is inside the wall on that side, and the
// force of the wall's spring and damper. The wall exerts it only while both are positive.
func wallReaction(x []affine, side float64) (depth, reaction affine) {
	depth = x[0].plus(-1, x[1]).times(side).shifted(-wallDistance)
	return depth, depth.times(wallStiffness).plus(side*wallDamping, x[2].plus(-1, x[3]))
}

// wallForce states the force of one wall with two binaries. Its big-Ms follow from the state's limits.
func wallForce(h *horizon, wall string, side float64, singular bool) affine {
	reach, maxDamping := cartpoleLimits[0]+cartpoleLimits[1], wallDamping*(cartpoleLimits[2]+cartpoleLimits[3])
	minDepth, maxDepth := -reach-wallDistance, reach-wallDistance
	minReaction, maxReaction := wallStiffness*minDepth-maxDamping, wallStiffness*maxDepth+maxDamping

	depth, reaction := wallReaction(h.x, side)
	force, touches, pushes := h.continuous(wall+"_force", 0, inf), h.binary(wall+"_touches"), h.binary(wall+"_pushes")
	apart, slack := touches.times(-1).shifted(1), pushes.times(-1).shifted(1)
	h.atMost(wall+"_depth_min", apart.times(minDepth), depth)
	h.atMost(wall+"_depth_max", depth, touches.times(maxDepth))
	h.atMost(wall+"_reaction_min", slack.times(minReaction), reaction)
	h.atMost(wall+"_reaction_max", reaction, pushes.times(maxReaction))
	h.atMost(wall+"_needs_touch", force, touches.times(maxReaction))
	h.atMost(wall+"_needs_push", force, pushes.times(maxReaction))
	h.atMost(wall+"_force_min", reaction.plus(-maxDamping, apart), force)
	h.atMost(wall+"_force_max", force, reaction.plus(-minReaction, slack))
	if !singular {
		h.addSquares(cartSmallWeight, force, touches, pushes)
	}
	return force
}

// recoverableState draws states of a cart in fast motion until it finds one from which a simple
// controller keeps to the limits, which proves the problem feasible. Where the horizon leaves
// time for it, that controller must also meet a wall, or the binaries would have nothing to decide.
func recoverableState(rng *rand.Rand, gain []float64, steps int) []float64 {
	const stepsToWall = 10
	for {
		speed := math.Copysign(uniform(rng, 0.5, 1), rng.NormFloat64())
		x := []float64{uniform(rng, -0.3, 0.3), uniform(rng, -0.1, 0.1), speed, uniform(rng, -0.3, 0.3)}
		if kept, contact := regulate(x, gain, steps); kept && (contact || steps < stepsToWall) {
			return x
		}
	}
}

// regulate simulates the saturated linear-quadratic regulator, walls included.
func regulate(initial, gain []float64, steps int) (keptLimits, contact bool) {
	x := constants(initial...)
	for range steps {
		wanted := product(mat.NewDense(1, len(gain), gain), x)[0].constant
		inputs := constants(min(max(wanted, -1), 1), 0, 0)
		for i, side := range []float64{-1, 1} {
			if depth, reaction := wallReaction(x, side); depth.constant > 0 && reaction.constant > 0 {
				inputs[1+i], contact = reaction, true
			}
		}
		x = product(cartpoleDynamics, append(x, inputs...))
		for i, limit := range cartpoleLimits {
			if math.Abs(x[i].constant) > limit {
				return false, contact
			}
		}
	}
	return true, contact
}

// riccati returns the cost-to-go P and the feedback u = gain'x of x+ = Ax + bu with unit weights.
func riccati(a mat.Matrix, b mat.Vector) (p *mat.SymDense, gain []float64) {
	const iterations = 1000 // the error shrinks by a tenth or more in each
	n := b.Len()
	p = mat.NewSymDense(n, nil)
	for range iterations {
		var next mat.Dense
		var pb, coupling mat.VecDense
		pb.MulVec(p, b)
		coupling.MulVec(a.T(), &pb)
		curvature := 1 + mat.Dot(b, &pb)
		next.Product(a.T(), p, a)
		next.RankOne(&next, -1/curvature, &coupling, &coupling)
		for i := range n {
			for j := i + 1; j < n; j++ {
				p.SetSym(i, j, next.At(i, j))
			}
			p.SetSym(i, i, next.At(i, i)+1)
		}
		gain = floats.ScaleTo(make([]float64, n), -1/curvature, coupling.RawVector().Data)
	}
	return p, gain
}
