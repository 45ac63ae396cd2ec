// A monitor's vertical sync, for an X server that has none. vsync_player.py puts it between the player and OpenGL.
// A swap keeps the back buffer until the next refresh. The wait for it comes in the swap, or in the next clear or draw.
#include <errno.h>
#include <math.h>
#include <time.h>

// Set by vsync_player.py.
double refresh_rate;
int waits_in_swap;
int (*holds_interpreter_lock)(void);
void (*driver_glClear)(unsigned mask);
void (*driver_glDrawArraysInstanced)(unsigned mode, int first, int count, int instances);

// Read by it.
int swap_waits, unlocked_draw_waits, locked_draw_waits;
double last_refresh;  // the one that the last swap was for, in seconds of CLOCK_MONOTONIC

static _Thread_local int lacks_back_buffer;

static void await_refresh(int *waits) {
    double whole, fraction = modf(last_refresh, &whole);
    struct timespec refresh = {.tv_sec = whole, .tv_nsec = ceil(fraction * 999999999)};
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &refresh, NULL) == EINTR) continue;
    lacks_back_buffer = 0;
    ++*waits;
}

static void need_back_buffer(void) {
    if (lacks_back_buffer) await_refresh(holds_interpreter_lock() ? &locked_draw_waits : &unlocked_draw_waits);
}

void after_swap(void) {
    struct timespec now;
    if (lacks_back_buffer) await_refresh(&swap_waits);
    clock_gettime(CLOCK_MONOTONIC, &now);
    last_refresh = ceil((now.tv_sec + now.tv_nsec * 1e-9) * refresh_rate) / refresh_rate;
    lacks_back_buffer = 1;
    if (waits_in_swap) await_refresh(&swap_waits);
}

void synced_glClear(unsigned mask) {
    need_back_buffer();
    driver_glClear(mask);
}

void synced_glDrawArraysInstanced(unsigned mode, int first, int count, int instances) {
    need_back_buffer();
    driver_glDrawArraysInstanced(mode, first, count, instances);
}
