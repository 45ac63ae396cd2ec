#include "flashes.h"

#include <avr/io.h>
#include <stddef.h>

#include "chain.h"
#include "link.h"

// A field's last flashes come during the next field.
#define QUEUE_LENGTH (2 * MOST_FLASHES)
// The longest job of the main loop, while bytes arrive at full speed.
#define LONGEST_JOB TICKS(100)
#define ZONES_PER_JOB 3

static struct flash queue[QUEUE_LENGTH], *next = queue;
static uint8_t waiting, zones_to_shift = CHAIN_ZONES;
static bool is_lit;
static uint16_t light_ends;

bool flashes_add(const struct flash *flash) {
    if (waiting == QUEUE_LENGTH)
        return false;
    struct flash *place = next + waiting++;
    *(place < queue + QUEUE_LENGTH ? place : place - QUEUE_LENGTH) = *flash;
    return true;
}

void flashes_cancel(void) {
    chain_blank();
    is_lit = false;
    waiting = 0;
    zones_to_shift = CHAIN_ZONES;
}

static int16_t ticks_until(uint16_t time) {
    return time - TCNT1;
}

static bool wait_if_near(uint16_t time) {
    if (ticks_until(time) > LONGEST_JOB)
        return false;
    while (ticks_until(time) > 0)
        continue;
    return true;
}

static void shift_some_zones(void) {
    for (uint8_t count = ZONES_PER_JOB; count; count--) {
        uint8_t zone = --zones_to_shift;
        bool is_in_flash = zone >= next->first_zone && zone < next->end_zone;
        chain_shift_zone(is_in_flash ? next->levels + zone * next->stride : NULL);
    }
}

// One that starts late still ends on time, so that lateness can't add up.
static void light_next(void) {
    if (ticks_until(next->ends) > 0) {
        chain_light();
        is_lit = true;
        light_ends = next->ends;
    }
    if (++next == queue + QUEUE_LENGTH)
        next = queue;
    waiting--;
    zones_to_shift = CHAIN_ZONES;
}

bool flashes_work(void) {
    if (is_lit && wait_if_near(light_ends)) {
        chain_blank();
        is_lit = false;
    }
    if (!waiting)
        return false;
    if (zones_to_shift)
        shift_some_zones();
    else if (!is_lit && wait_if_near(next->starts))
        light_next();
    else
        return false;
    return true;
}
