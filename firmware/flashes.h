// The flashes that are due. They come one at a time, since every chip is on the same BLANK.
#pragma once
#include <stdbool.h>
#include <stdint.h>

// Timer 1 ticks every 4 us and wraps after 262 ms, so only differences are compared.
#define TICKS(us) ((us) / 4)

struct flash {
    uint16_t starts, ends;  // by the timer
    const uint8_t *levels;
    uint8_t first_zone, end_zone;  // the others stay dark
    uint8_t stride;                // bytes from one zone's levels to the next: 0 lights all alike
};

// False if too many are waiting.
bool flashes_add(const struct flash *flash);
// Dark at once.
void flashes_cancel(void);
// Switches or shifts a little. True if it must be called again before any other job.
bool flashes_work(void);
