//go:build !race

package arena

func soil([]byte) {}
