#include "chain.h"

#include <avr/io.h>

#include "link.h"

#define XLAT _BV(PB1)
#define BLANK _BV(PB2)
#define SIN _BV(PB3)
#define SCLK _BV(PB5)
#define CHAIN_ZONES 18  // 3 chips of 24 channels

void chain_start(void) {
    PORTB = BLANK;  // High before it is an output: the chips hold random levels at power-up.
    DDRB = XLAT | BLANK | SIN | SCLK;
}

void chain_blank(void) {
    PORTB = BLANK;
}

void chain_light(void) {
    PORTB = 0;
}

// Writing to PINB toggles a pin, here in one clock.
#define SHIFT_BIT(byte, bit)     \
    do {                         \
        PORTB = BLANK;           \
        if ((byte) & _BV(bit))   \
            PINB = SIN;          \
        PINB = SCLK;             \
    } while (0)

// A zone is a little-endian number, so from its last byte back it is in the chips' order.
static void shift_zone(const uint8_t *levels) {
    for (const uint8_t *at = levels + ZONE_BYTES; at != levels;) {
        uint8_t byte = *--at;
        SHIFT_BIT(byte, 7);
        SHIFT_BIT(byte, 6);
        SHIFT_BIT(byte, 5);
        SHIFT_BIT(byte, 4);
        SHIFT_BIT(byte, 3);
        SHIFT_BIT(byte, 2);
        SHIFT_BIT(byte, 1);
        SHIFT_BIT(byte, 0);
    }
}

void chain_load(const uint8_t *levels, uint8_t zones) {
    static const uint8_t unused[ZONE_BYTES];
    for (uint8_t zone = CHAIN_ZONES; zone--;) {
        if (zones == 1 && zone < MOST_ZONES)
            shift_zone(levels);
        else
            shift_zone(zone < zones ? levels + zone * ZONE_BYTES : unused);
    }
    PORTB = BLANK;
    PORTB = BLANK | XLAT;
    PORTB = BLANK;
}
