//go:build race

package arena

// soil fills what [Dirty] lends with ones, which are NaN as a float and -1 as an integer. A new block is all zeros,
// so without this the tests could miss a caller that reads before it writes.
func soil(bytes []byte) { Fill(bytes, 0xff) }
