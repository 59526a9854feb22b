#include <inttypes.h>
#include <stdio.h>

#define CHARGER_DECLARATIONS_ONLY
#include "charger.c"

int main(void)
{
    for (int64_t temperature = 50; temperature <= 95; temperature += 15) {
        const charger_inputs in = {.spare = 25, .temperature = temperature};
        charger_outputs out;
        if (charger_eval(&in, &out) == CHARGER_OK) {
            printf("%" PRId64 " C: %" PRId64 " A\n", temperature, out.current);
        } else {
            printf("%" PRId64 " C: sensor fault\n", temperature);
        }
    }
    return 0;
}
