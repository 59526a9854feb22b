#include <stdio.h>

#define HEATER_DECLARATIONS_ONLY
#include "heater.c"

int main(void) {
    const heater_inputs in = {.wanted = 1500, .spare = 900, .too_hot = false};
    heater_outputs out;
    if (heater_eval(&in, &out) != HEATER_OK) return 1;
    printf("power = %ld\n", (long)out.power);
    return 0;
}
