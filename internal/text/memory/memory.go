// Package memory says how much a reader may allocate, so that it can refuse a file that would end the process.
package memory

import (
	"github.com/miqp/miqp/internal/hostmemory"
	"github.com/miqp/miqp/internal/text/diag"
)

// Budget returns the bytes that the host lets the heap grow to.
func Budget() int { return hostmemory.Budget() }

// Fitting returns how many things of the given size the process has room for, but no more than most.
func Fitting(size, most int) int { return min(most, Budget()/size) }

// ForModel returns the bytes that a model may take. There is a bound even where the host sets none,
// since a small compressed file can stand for a huge model.
func ForModel() int {
	return Fitting(1, max(min(4<<30, hostmemory.Unlimited), hostmemory.Installed()/4*3))
}

// Account adds up what a reader is about to allocate. The zero value is ready for use.
type Account struct{ spent, limit int }

// Spend records that so many more bytes will be in use at the reader's peak.
func (a *Account) Spend(bytes int) { a.spent += bytes }

// Check returns an error once more has been spent than the process can have.
func (a *Account) Check(line int) error {
	const trifle = 1 << 20 // not worth the system calls
	if a.spent <= max(a.limit, trifle) {
		return nil
	}
	a.limit = ForModel()
	if a.spent <= a.limit {
		return nil
	}
	return diag.TooLarge(line, "reading the file needs more than the %d MiB of memory that it may have", a.limit>>20)
}
