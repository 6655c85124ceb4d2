package cpu

// fill copies from a prefix that stays in the L1 cache, at the speed of memmove.
func fill[T any](s []T, value T) {
	const prefix = 1024
	if len(s) == 0 {
		return
	}
	s[0] = value
	for done := 1; done < len(s); {
		done += copy(s[done:], s[:min(done, prefix)])
	}
}
