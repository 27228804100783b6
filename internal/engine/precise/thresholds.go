package precise

// MaxVariables is the size past which a solve, at some N³ slow operations, is not worth offering the search.
const MaxVariables = 2500

// What the data can be trusted for. The arithmetic has 31 digits, but the data came with 16.
const (
	// dataNoise is the share of a row's terms by which rounding of the data can make it miss.
	dataNoise = 1e-15
	// dependent is the share of its terms below which what is left of an equality may be the data's rounding.
	// Such an equality is kept to within its tolerance, like an inequality, and not exactly.
	dependent = 1e-13
	// flatCurvature is the share of its terms below which the curvature along a ray may be the data's rounding.
	flatCurvature = 3e-16
	// flatSlope is the same for the slope along a ray, and for Hd. It is well inside what the proof forgives.
	flatSlope = 1e-13
)

// What the arithmetic can be trusted for, after ill-conditioned pivots have cost it a third of its digits.
const (
	// cancelled is the share of its operands below which the result of one update is taken for exactly zero.
	cancelled = 1e-27
	// sumNoise is the share of its terms below which a slope, a rate or a curvature is rounding error.
	sumNoise = 1e-24
	// strayNoise is the share of a vector's largest entry that an entry which should be zero may still have.
	strayNoise = 1e-21
)

// The choice of pivots.
const (
	// soundStart is the share of its terms that the pivot of a warm start's member must keep. It can come back later.
	soundStart = 1e-6
	// looseWeight is how much rather an equality takes the place of a variable that is off its bounds.
	looseWeight = 1e3
	// slightShare is the share of a blocking constraint's rate below which the free directions have no part in it.
	slightShare = 1e-9
)

// When to stop.
const (
	// Each bound is moved out by between leastRoom and twice that share of its tolerance, and by no two the same,
	// so that no vertex is degenerate.
	leastRoom = 0.1
	// The limit on iterations only catches cycling, so it is generous.
	leastIterations, iterationsPerConstraint = 1000, 30
)
