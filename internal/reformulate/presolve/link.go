package presolve

// Literal is a binary with a value: twice the variable, plus the value.
type Literal int32

// LiteralOf returns the literal that holds when variable j has the given value, 0 or 1.
func LiteralOf(j, value int) Literal { return Literal(2*j + value) }

// Variable returns the literal's variable.
func (l Literal) Variable() int { return int(l >> 1) }

// Value returns the literal's value.
func (l Literal) Value() int { return int(l & 1) }

// Opposite returns the literal with the other value.
func (l Literal) Opposite() Literal { return l ^ 1 }

// Link says that while a literal holds, constraint Index of the QP has these bounds too.
type Link struct {
	Literal      Literal
	Index        int32
	Lower, Upper float64
}
