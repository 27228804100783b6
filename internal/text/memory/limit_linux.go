package memory

import "syscall"

func addressSpace() uint64 {
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit)
	if err != nil {
		return Unlimited
	}
	return limit.Cur
}
