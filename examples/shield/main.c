#include <stdio.h>

#include "oven.h"

int main(void)
{
    oven_state state;
    oven_init(&state);
    for (int step = 1; step <= 6; step++) {
        const oven_inputs in = {.asked = 0, .loss = 4};
        oven_outputs out;
        if (oven_step(&state, &in, &out) != OVEN_OK) {
            return 1;
        }
        printf("power %d, then %d degrees\n", out.power, state.temperature);
    }
    return 0;
}
