// Checked packets from the serial port.
#pragma once
#include <stdint.h>

#define MOST_FIELDS 8
#define MOST_ZONES 16
#define ZONE_BYTES 6  // four levels of 12 bits
#define MOST_FLASHES 4
// In the place of a field's index. A schedule has a flash in the place of each zone.
#define SCHEDULE 255

struct header {
    uint8_t sequence, field, fields, zones;
    uint16_t field_us;
};

struct packet {
    struct header header;
    uint8_t levels[MOST_ZONES * ZONE_BYTES + 2];  // and then the checksum
};

void link_start(void);
// Takes a few bytes at most, so it never holds up a flash. A packet is valid until the next call.
const struct packet *link_poll(void);
