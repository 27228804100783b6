package memory

import "github.com/miqp/miqp/internal/text/diag"

// mostSpent bounds a model where there is no limit on memory, since a small compressed file can stand for a huge one.
const mostSpent = min(4<<30, Unlimited)

// Account adds up what a reader is about to allocate. The zero value is ready for use.
type Account struct{ spent, limit int }

// Spend records that so many more bytes will be in use at the reader's peak.
func (a *Account) Spend(bytes int) { a.spent += bytes }

// Check returns an error once more has been spent than the process can have.
func (a *Account) Check(line int) error {
	if a.spent <= a.limit {
		return nil
	}
	a.limit = Fitting(1, mostSpent)
	if a.spent <= a.limit {
		return nil
	}
	return diag.TooLarge(line, "reading the file needs more than the %d MiB of memory that it may have", a.limit>>20)
}
