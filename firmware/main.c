// Steps through the fields on the sync wire, and decides whether it is safe to light them.
#include <avr/interrupt.h>
#include <avr/wdt.h>
#include <stddef.h>

#include "chain.h"
#include "flashes.h"
#include "levels.h"
#include "schedule.h"

#define VSYNC_JUMPER _BV(PD4)

#define LONGEST_CYCLE TICKS(20400UL)  // 49 Hz: a little under the player's limit, for the clocks' errors
#define SYNC_LOST TICKS(100000UL)
// So that a fault which comes and goes makes fewer than three flashes a second.
#define CALM TICKS(400000UL)

static bool steps_on_vsync, is_running, is_pace_safe;
static uint8_t next_field;
static uint16_t cycle_began, field_began;
static uint32_t since_fault, since_late_cycle;  // in ticks, up to CALM

static void fault(void) {
    flashes_cancel();
    since_fault = 0;
}

static void begin_field(uint16_t time) {
    field_began = time;
    const uint8_t *levels = levels_of(next_field++);
    if (!levels || !is_pace_safe || (since_fault >= CALM && !schedule_field(time, levels)))
        fault();
}

// One late cycle is a dropped frame. A second soon after is flicker.
static void judge_cycle(uint16_t ticks) {
    if (since_fault < CALM)
        since_fault += ticks;
    if (ticks > LONGEST_CYCLE) {
        if (since_late_cycle < CALM)
            fault();
        since_late_cycle = 0;
    } else if (since_late_cycle < CALM) {
        since_late_cycle += ticks;
    }
}

static void begin_cycle(uint16_t time) {
    if (is_running)
        judge_cycle(time - cycle_began);
    is_running = true;
    cycle_began = time;
    levels_begin_cycle();
    schedule_begin_cycle();
    is_pace_safe = (uint32_t)shown.fields * TICKS(shown.field_us) <= LONGEST_CYCLE;
    next_field = 0;
    begin_field(time);
}

static bool is_mid_cycle(void) {
    return is_running && next_field < shown.fields;
}

static void on_sync(uint16_t time) {
    // Ringing on the wire, or the vsync of a refresh that repeats its field. A field may take up to four.
    uint16_t field_ticks = TICKS(shown.field_us);
    int16_t too_soon = steps_on_vsync ? field_ticks - field_ticks / 8 : field_ticks / 2;
    if (is_running && (int16_t)(time - field_began) < too_soon)
        return;
    if (!is_mid_cycle()) {
        if (!is_resting)
            begin_cycle(time);
    } else if (steps_on_vsync) {
        // Vsync doesn't say which field it is, so the first field's packet does.
        if (levels_have_new_first_field())
            begin_cycle(time);
        else
            begin_field(time);
    }
}

// True if it began a field.
static bool keep_time(void) {
    if (!is_running)
        return false;
    uint16_t now = TCNT1;
    if (!steps_on_vsync && is_mid_cycle() && (uint16_t)(now - field_began) >= TICKS(shown.field_us)) {
        begin_field(field_began + TICKS(shown.field_us));
        return true;
    }
    if ((uint16_t)(now - cycle_began) > SYNC_LOST) {
        fault();
        is_running = false;
    }
    return false;
}

static void take(const struct packet *packet) {
    if (packet->header.field == SCHEDULE)
        schedule_take(packet);
    else
        levels_take(packet);
}

int main(void) {
    chain_start();
    MCUSR = 0;
    wdt_enable(WDTO_15MS);
    PORTD = VSYNC_JUMPER;
    // The timer captures the sync's rising edge, so its time is exact however busy the loop is.
    TCCR1A = 0;
    TCCR1B = _BV(ICNC1) | _BV(ICES1) | _BV(CS11) | _BV(CS10);
    link_start();
    sei();
    // Each turn does one short job, so that none holds up the start or the end of a flash.
    for (const struct packet *packet = NULL;;) {
        wdt_reset();
        if (flashes_work())
            continue;
        if (packet) {
            take(packet);
            packet = NULL;
        } else if (TIFR1 & _BV(ICF1)) {
            TIFR1 = _BV(ICF1);
            steps_on_vsync = !(PIND & VSYNC_JUMPER);
            on_sync(ICR1);
        } else if (!keep_time()) {
            packet = link_poll();
        }
    }
}
