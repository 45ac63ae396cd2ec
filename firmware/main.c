// Steps through the fields on the sync wire, and decides whether it is safe to light them.
#include <avr/interrupt.h>
#include <avr/wdt.h>

#include "chain.h"
#include "levels.h"

#define VSYNC_JUMPER _BV(PD4)

// Timer 1 ticks every 4 us and wraps after 262 ms, so only differences are compared.
#define TICKS(us) ((us) / 4)
#define LONGEST_CYCLE TICKS(20400UL)  // 49 Hz: a little under the player's limit, for the clocks' errors
#define SYNC_LOST TICKS(100000UL)
// So that a fault which comes and goes makes fewer than three flashes a second.
#define CALM TICKS(400000UL)

_Static_assert(SETTLE_US >= 700 && SETTLE_US <= 18000, "SETTLE_US must be from 700, for the shifting, to 18000");

static enum { DARK, SETTLING, LIT } lamp;
static bool steps_on_vsync, is_running;
static uint8_t next_field;
static uint16_t cycle_began, field_began, lit_at, lit_ticks;
static uint32_t since_fault, since_late_cycle;  // in ticks, up to CALM

static void go_dark(void) {
    chain_blank();
    lamp = DARK;
}

static void fault(void) {
    go_dark();
    since_fault = 0;
}

static void begin_field(uint16_t time) {
    go_dark();
    field_began = time;
    const uint8_t *levels = levels_of(next_field++);
    if (!levels || !lit_ticks) {
        fault();
    } else if (since_fault >= CALM) {
        chain_load(levels, shown.zones);
        lamp = SETTLING;
    }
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

// Whole periods of the PWM, since part of one would favour the low levels.
static uint16_t ticks_of_light(void) {
    if (shown.field_us < SETTLE_US || (uint32_t)shown.fields * TICKS(shown.field_us) > LONGEST_CYCLE)
        return 0;
    return (uint16_t)(shown.field_us - SETTLE_US) / PWM_PERIOD_US * TICKS(PWM_PERIOD_US);
}

static void begin_cycle(uint16_t time) {
    if (is_running)
        judge_cycle(time - cycle_began);
    is_running = true;
    cycle_began = time;
    levels_begin_cycle();
    lit_ticks = ticks_of_light();
    next_field = 0;
    begin_field(time);
}

static bool is_mid_cycle(void) {
    return is_running && next_field < shown.fields;
}

static void on_sync(uint16_t time) {
    if (is_running && (int16_t)(time - field_began) < (int16_t)(TICKS(shown.field_us) / 2))
        return;  // Ringing on the wire.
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

static void keep_time(void) {
    if (!is_running)
        return;
    uint16_t now = TCNT1, into_field = now - field_began;
    if (lamp == SETTLING && into_field >= TICKS(SETTLE_US)) {
        chain_light();
        lamp = LIT;
        lit_at = now;
    } else if (lamp == LIT && (uint16_t)(now - lit_at) >= lit_ticks) {
        go_dark();
    } else if (!steps_on_vsync && is_mid_cycle() && into_field >= TICKS(shown.field_us)) {
        begin_field(field_began + TICKS(shown.field_us));
    } else if ((uint16_t)(now - cycle_began) > SYNC_LOST) {
        fault();
        is_running = false;
    }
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
    for (;;) {
        wdt_reset();
        if (TIFR1 & _BV(ICF1)) {
            TIFR1 = _BV(ICF1);
            steps_on_vsync = !(PIND & VSYNC_JUMPER);
            on_sync(ICR1);
        }
        keep_time();
        const struct packet *packet = link_poll();
        if (packet)
            levels_take(packet);
    }
}
