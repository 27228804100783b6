package bnb

// Eager makes workers, heuristics and tightening start at once, so that small problems exercise them.
func Eager(options Options) Options {
	options.eager = true
	return options
}
