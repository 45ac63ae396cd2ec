# The player's keys, and the text and order of its help page. To change some, put those actions in
# ~/.config/fieldlight/keys.yaml, as here or simply as `pause: [space, k]`. Letter case doesn't count:
# write a capital as shift+s.

# The first key picks the first of hotkey_pipelines in defaults.yaml, and so on. 9 and 0 are the volume,
# so the ninth is b, for one backlight.
method: {keys: ["1", "2", "3", "4", "5", "6", "7", "8", b], help: method, group: Methods}

next_view: {keys: [v], help: next view, group: Views}
previous_view: {keys: [shift+v], help: previous view, group: Views}
split: {keys: [x], help: split view, group: Views}
swap_sides: {keys: [shift+x], help: swap its sides, group: Views}
original: {keys: [shift+o], help: the original, group: Views}
statistics: {keys: [i], help: statistics, group: Views}
probe: {keys: [shift+i], help: pixel probe, group: Views}
status: {keys: [o], help: status line, group: Views}

next_method: {keys: [tab], help: next method, group: More methods}
previous_method: {keys: [shift+tab], help: previous method, group: More methods}
pick_method: {keys: [g], help: pick any method, group: More methods}
pick_display: {keys: [d], help: pick a display, group: More methods}
options: {keys: [t], help: tune options, group: More methods}
motion: {keys: [shift+m], help: motion on or off, group: More methods}

eye_faster: {keys: [e], help: faster eye, group: The moving eye}
eye_slower: {keys: [shift+e], help: slower eye, group: The moving eye}
eye_direction: {keys: [w], help: eye direction, group: The moving eye}
eye_follows: {keys: [shift+w], help: eye follows, group: The moving eye}

pause: {keys: [space, p, right_click], help: pause, group: Playing}
next_frame: {keys: ["."], help: next frame, group: Playing}
previous_frame: {keys: [","], help: previous frame, group: Playing}
next_field: {keys: [n], help: next field, group: Playing}
faster: {keys: ["]"], help: faster, group: Playing}
slower: {keys: ["["], help: slower, group: Playing}
normal_speed: {keys: [backspace], help: normal speed, group: Playing}
loop: {keys: [l, shift+l], help: loop, group: Playing}
next_file: {keys: [">", enter], help: next file, group: Playing}
previous_file: {keys: ["<"], help: previous file, group: Playing}

seek_forward: {keys: [right], help: 5 s on, group: Seeking}
seek_back: {keys: [left], help: 5 s back, group: Seeking}
nudge_forward: {keys: [shift+right], help: 1 s on, group: Seeking}
nudge_back: {keys: [shift+left], help: 1 s back, group: Seeking}
leap_forward: {keys: [up], help: 1 min on, group: Seeking}
leap_back: {keys: [down], help: 1 min back, group: Seeking}
restart: {keys: [home], help: to the start, group: Seeking}

mute: {keys: [m], help: mute, group: Sound}
louder: {keys: ["0", "*", wheel_up], help: louder, group: Sound}
quieter: {keys: ["9", /, wheel_down], help: quieter, group: Sound}

record: {keys: [r], help: record or stop, group: Saving}
screenshot: {keys: [s], help: screenshot, group: Saving}

zoom_in: {keys: [+, "=", ctrl+wheel_up], help: zoom in, group: Window}
zoom_out: {keys: ["-", ctrl+wheel_down], help: zoom out, group: Window}
zoom_reset: {keys: [z], help: no zoom, group: Window}
fullscreen: {keys: [f, double_click], help: fullscreen, group: Window}
next_monitor: {keys: [shift+f], help: next monitor, group: Window}
escape: {keys: [esc], help: close or leave, group: Window}
help: {keys: ["?", h], help: this page, group: Window}
quit: {keys: [q], help: quit, group: Window}
