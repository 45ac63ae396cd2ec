// Up to three TLC5947s in a row, on port B. They can be shifted while lit, since they show only what was latched.
#pragma once
#include <stdint.h>

#define CHAIN_ZONES 18  // 3 chips of 24 channels

void chain_start(void);
void chain_blank(void);
// Latches what was shifted, and starts a period of the PWM. The chips must be blanked.
void chain_light(void);
// The chain's last zone goes first. NULL is a dark zone.
void chain_shift_zone(const uint8_t *levels);
