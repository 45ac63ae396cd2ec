#include "link.h"

#include <avr/interrupt.h>
#include <stdbool.h>
#include <stddef.h>
#include <util/crc16.h>
#include <util/setbaud.h>

_Static_assert(BAUD <= 1000000, "the receiver can't keep up with more than 1000000 baud");

// The UART holds two bytes, and 50 can come while a flash is shifted out.
#define RING_BYTES 128
#define BYTES_PER_POLL 16
static volatile uint8_t ring[RING_BYTES], head;
static uint8_t tail;

static struct packet packet;

struct decoder {
    uint8_t length;  // of the packet so far, or TOO_LONG
    uint8_t left_in_run;
    bool has_begun;
    uint16_t crc;
};
#define TOO_LONG 255
#define NEW_DECODER {.crc = 0xFFFF}
static struct decoder decoder = NEW_DECODER;

// If the ring overflows, the checksum fails.
ISR(USART_RX_vect) {
    uint8_t at = head;
    ring[at] = UDR0;
    head = (at + 1) & (RING_BYTES - 1);
}

void link_start(void) {
    UCSR0A = USE_2X ? _BV(U2X0) : 0;
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UBRR0H = UBRRH_VALUE;
    UBRR0L = UBRRL_VALUE;
    UCSR0B = _BV(RXEN0) | _BV(RXCIE0);
}

static inline void decode(struct decoder *state, uint8_t byte) {
    if (state->left_in_run) {
        state->left_in_run--;
    } else {
        // COBS: a count opens each run, and stands for the zero that ended the run before.
        state->left_in_run = byte - 1;
        byte = 0;
        if (!state->has_begun) {
            state->has_begun = true;
            return;
        }
    }
    if (state->length < sizeof packet) {
        ((uint8_t *)&packet)[state->length++] = byte;
        state->crc = _crc_xmodem_update(state->crc, byte);
    } else {
        state->length = TOO_LONG;
    }
}

static inline bool is_sound(struct decoder state) {
    const struct header *header = &packet.header;
    if (state.left_in_run || state.crc || state.length != sizeof *header + header->zones * ZONE_BYTES + 2)
        return false;
    if (header->field == SCHEDULE)
        return header->fields && header->zones && header->zones <= MOST_FLASHES;
    return !header->fields || (header->zones && header->field < header->fields && header->fields <= MOST_FIELDS);
}

// A byte comes every 160 clocks, and the interrupt takes 55. Local copies stay in registers.
const struct packet *link_poll(void) {
    if (tail == head)
        return NULL;
    struct decoder state = decoder;
    uint8_t at = tail;
    for (uint8_t count = BYTES_PER_POLL; count && at != head; count--) {
        uint8_t byte = ring[at];
        at = (at + 1) & (RING_BYTES - 1);
        if (byte == 0) {
            tail = at;
            decoder = (struct decoder)NEW_DECODER;
            return is_sound(state) ? &packet : NULL;
        }
        decode(&state, byte);
    }
    tail = at;
    decoder = state;
    return NULL;
}
