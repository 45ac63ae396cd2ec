// The levels of the cycle being shown, and of the one to come.
#pragma once
#include <stdbool.h>

#include "link.h"

// Cycles for which one packet may be used.
#define LIVES 3

extern struct header shown;  // `fields` is 0 until a cycle has begun
extern bool is_resting;      // the sender has asked for darkness

void levels_take(const struct packet *packet);
bool levels_have_new_first_field(void);
// What has come takes over. A field that hasn't keeps its last levels.
void levels_begin_cycle(void);
// NULL if they are missing, or too old.
const uint8_t *levels_of(uint8_t field);
