package supervisor

/*
#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>

// glibc gives each thread 8 MiB of stack and 64 MiB of addresses for malloc. Go
// code uses neither, but they count against the limits. This has to run before
// the Go runtime, which starts several threads ahead of main.
__attribute__((constructor)) static void shrink_threads(void) {
#ifdef __GLIBC__
	struct rlimit data, addresses;
	if (getrlimit(RLIMIT_DATA, &data) || getrlimit(RLIMIT_AS, &addresses)) return;
	rlim_t limit = data.rlim_cur < addresses.rlim_cur ? data.rlim_cur : addresses.rlim_cur;
	if (limit == RLIM_INFINITY) return;
	mallopt(M_ARENA_MAX, 1);

	pthread_attr_t attributes;
	size_t usual, stack = limit < (4ull << 30) ? 256 << 10 : 8 << 20;
	if (pthread_getattr_default_np(&attributes)) return;
	if (!pthread_attr_getstacksize(&attributes, &usual) && stack < usual && !pthread_attr_setstacksize(&attributes, stack))
		pthread_setattr_default_np(&attributes);
	pthread_attr_destroy(&attributes);
#endif
}
*/
import "C"
