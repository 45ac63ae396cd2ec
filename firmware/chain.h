// Up to three TLC5947s in a row, on port B.
#pragma once
#include <stdint.h>

#define PWM_PERIOD_US 1024

void chain_start(void);
void chain_blank(void);
void chain_light(void);
// Blanks, shifts and latches. One zone's levels go to every zone.
void chain_load(const uint8_t *levels, uint8_t zones);
