#include "schedule.h"

#include <string.h>

#include "flashes.h"
#include "levels.h"

_Static_assert(SETTLE_US >= 700 && SETTLE_US <= 18000, "SETTLE_US must be from 700, for the shifting, to 18000");
_Static_assert(PWM_PERIOD_US >= 700 && PWM_PERIOD_US <= 2000, "PWM_PERIOD_US must be from 700 to 2000");

struct entry {
    uint16_t start_us, length_us;
    uint8_t first_zone, zones;
};
_Static_assert(sizeof(struct entry) == ZONE_BYTES, "a schedule must have the form of any other packet");

static struct entry coming[MOST_FLASHES], entries[MOST_FLASHES];
static uint8_t coming_sequence, coming_count, count, lives;

// Part of a period would favour the low levels. Dividing is too slow.
static uint16_t whole_periods(uint16_t us) {
    uint16_t rest = us;
    while (rest >= PWM_PERIOD_US)
        rest -= PWM_PERIOD_US;
    return us - rest;
}

void schedule_take(const struct packet *packet) {
    coming_sequence = packet->header.sequence;
    coming_count = packet->header.zones;
    memcpy(coming, packet->levels, sizeof coming);
}

void schedule_begin_cycle(void) {
    if (coming_count && coming_sequence == shown.sequence) {
        memcpy(entries, coming, sizeof entries);
        count = coming_count;
        coming_count = 0;
        lives = LIVES;
    } else if (!lives || !--lives) {
        uint16_t length_us = shown.field_us > SETTLE_US ? shown.field_us - SETTLE_US : 0;
        entries[0] = (struct entry){SETTLE_US, length_us, 0, MOST_ZONES};
        count = 1;
    }
}

bool schedule_field(uint16_t began, const uint8_t *levels) {
    uint8_t zones = shown.zones == 1 ? MOST_ZONES : shown.zones;
    for (const struct entry *entry = entries; entry != entries + count; entry++) {
        uint16_t start = TICKS(entry->start_us), length = TICKS(whole_periods(entry->length_us));
        uint16_t end_zone = entry->first_zone + entry->zones;
        struct flash flash = {
            .starts = began + start,
            .ends = began + start + length,
            .levels = levels,
            .first_zone = entry->first_zone,
            .end_zone = end_zone < zones ? end_zone : zones,
            .stride = shown.zones == 1 ? 0 : ZONE_BYTES,
        };
        if (!length || start + length > 2 * TICKS(shown.field_us) || !flashes_add(&flash))
            return false;
    }
    return true;
}
