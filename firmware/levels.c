#include "levels.h"

#include <stddef.h>
#include <string.h>

struct header shown;
bool is_resting;

// Each field has two sides, which change places: a third copy wouldn't fit the RAM.
// New levels always go to the hidden side, since the lowest zones may still be lit from the other.
static uint8_t store[MOST_FIELDS][2][MOST_ZONES * ZONE_BYTES];
static uint8_t shown_sides;  // a bit for each field
static uint8_t lives[MOST_FIELDS];
static struct header coming;
static uint8_t arrived;  // a bit for each field of `coming`

static bool is_same_shape(const struct header *a, const struct header *b) {
    return a->fields == b->fields && a->zones == b->zones;
}

static bool is_same_cycle(const struct header *a, const struct header *b) {
    return a->sequence == b->sequence && is_same_shape(a, b);
}

void levels_take(const struct packet *packet) {
    const struct header *header = &packet->header;
    is_resting = !header->fields;
    if (is_resting) {
        arrived = 0;
        return;
    }
    uint8_t field = header->field, bit = 1 << field, side = !(shown_sides & bit);
    if (is_same_cycle(header, &shown)) {
        // The cycle began while its later fields were on the wire.
        lives[field] = LIVES;
        shown_sides ^= bit;
    } else {
        if (!is_same_cycle(header, &coming))
            arrived = 0;
        coming = *header;
        arrived |= bit;
    }
    memcpy(store[field][side], packet->levels, header->zones * ZONE_BYTES);
}

bool levels_have_new_first_field(void) {
    return arrived & 1;
}

void levels_begin_cycle(void) {
    if (arrived) {
        if (!is_same_shape(&coming, &shown))
            memset(lives, 0, sizeof lives);
        shown = coming;
        shown_sides ^= arrived;
    }
    for (uint8_t field = 0; field < MOST_FIELDS; field++, arrived >>= 1) {
        if (arrived & 1) {
            lives[field] = LIVES;
        } else if (lives[field]) {
            lives[field]--;
        }
    }
}

const uint8_t *levels_of(uint8_t field) {
    return lives[field] ? store[field][shown_sides >> field & 1] : NULL;
}
