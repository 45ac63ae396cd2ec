// When in a field each strip of zones flashes: as the sender says, or else all at once after SETTLE_US.
#pragma once
#include <stdbool.h>

#include "link.h"

void schedule_take(const struct packet *packet);
// After `levels_begin_cycle`.
void schedule_begin_cycle(void);
// Queues the flashes of the field that began at that time. False if they can't be made.
bool schedule_field(uint16_t began, const uint8_t *levels);
