package bnb

import "github.com/miqp/miqp/internal/engine/ladder"

// Engine is a way of solving the relaxations. The choice changes the time, never the answer.
type Engine uint8

// The engines.
const (
	// Automatic chooses from the model's structure, and may change its mind as a tree grows.
	Automatic = Engine(ladder.Automatic)
	// Dense is DAQP, which is the quickest up to a few hundred variables. It takes 4,000 and 12,000 rows.
	Dense = Engine(ladder.Dense)
	// Sparse is for long horizons and mostly linear costs. Its time and memory follow the nonzeros of a factor.
	Sparse = Engine(ladder.Sparse)
)

// String returns the name that the command line uses: "auto", "dense" or "sparse".
func (e Engine) String() string {
	switch e {
	case Dense:
		return "dense"
	case Sparse:
		return "sparse"
	default:
		return "auto"
	}
}
