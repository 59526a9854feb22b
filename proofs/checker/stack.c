/* Extracted code recurses over the literals of a clause and the ends of a network. OCaml 4 does that on the system's
   stack, which by default ends at about 100,000 of them. */

#include <caml/mlvalues.h>
#include <sys/resource.h>

/* Raises the stack's limit as far as the system allows. If that fails, the old limit stays. */
value pfns_widen_stack(value unit) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_STACK, &limit);
    }
    return unit;
}
