#include <stdbool.h>
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#if defined(MAX) && 1 < 2
typedef struct { int gain[2]; enum { OFF, ON } mode; } setting;
#endif
static const setting settings[] = { { 1, 2, OFF }, [1] = { .gain = { 3 }, ON } };
static void raise(long *total, int by) { *total += by << 1; }
long f(const unsigned char *x, bool p)
{
    const setting *s = &settings[p];
    long total = 0;
    for (int i = 0; i < 2; i++)
        switch (s->mode) { case ON: raise(&total, x[i] * s->gain[i]); break; default: total ^= x[i] % 7u; }
    while (total > 9) total /= 2;
    return MAX(total, 1);
}
