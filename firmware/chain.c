#include "chain.h"

#include <avr/io.h>

#include "link.h"

#define XLAT _BV(PB1)
#define BLANK _BV(PB2)
#define SIN _BV(PB3)
#define SCLK _BV(PB5)

void chain_start(void) {
    PORTB = BLANK;  // High before it is an output: the chips hold random levels at power-up.
    DDRB = XLAT | BLANK | SIN | SCLK;
}

void chain_blank(void) {
    PORTB = BLANK;
}

void chain_light(void) {
    PORTB = BLANK | XLAT;
    PORTB = BLANK;
    PORTB = 0;
}

// Writing to PINB toggles a pin, here in one clock.
#define SHIFT_BIT(byte, bit)     \
    do {                         \
        PORTB = idle;            \
        if ((byte) & _BV(bit))   \
            PINB = SIN;          \
        PINB = SCLK;             \
    } while (0)

static inline __attribute__((always_inline)) void shift_byte(uint8_t byte, uint8_t idle) {
    SHIFT_BIT(byte, 7);
    SHIFT_BIT(byte, 6);
    SHIFT_BIT(byte, 5);
    SHIFT_BIT(byte, 4);
    SHIFT_BIT(byte, 3);
    SHIFT_BIT(byte, 2);
    SHIFT_BIT(byte, 1);
    SHIFT_BIT(byte, 0);
}

// A zone is a little-endian number, so from its last byte back it is in the chips' order.
void chain_shift_zone(const uint8_t *levels) {
    uint8_t idle = PORTB & BLANK;
    if (levels) {
        for (const uint8_t *at = levels + ZONE_BYTES; at != levels;)
            shift_byte(*--at, idle);
    } else {
        for (uint8_t count = ZONE_BYTES; count; count--)
            shift_byte(0, idle);
    }
    PORTB = idle;
}
