# The player's keys, and the text of its help page. To change some, put those actions in
# ~/.config/fieldlight/keys.yaml, as here or simply as `pause: [space, k]`. Letter case doesn't count:
# write a capital as shift+s.
pause: {keys: [space, p, right_click], help: pause}
quit: {keys: [q], help: quit}
seek_forward: {keys: [right], help: 5 s on}
seek_back: {keys: [left], help: 5 s back}
nudge_forward: {keys: [shift+right], help: 1 s on}
nudge_back: {keys: [shift+left], help: 1 s back}
leap_forward: {keys: [up], help: 1 min on}
leap_back: {keys: [down], help: 1 min back}
restart: {keys: [home], help: to the start}
next_frame: {keys: ["."], help: next frame}
previous_frame: {keys: [","], help: previous frame}
next_field: {keys: [n], help: next field}
faster: {keys: ["]"], help: faster}
slower: {keys: ["["], help: slower}
normal_speed: {keys: [backspace], help: normal speed}
loop: {keys: [l, shift+l], help: loop}
next_file: {keys: [">", enter], help: next file}
previous_file: {keys: ["<"], help: previous file}
mute: {keys: [m], help: mute}
louder: {keys: ["0", "*", wheel_up], help: louder}
quieter: {keys: ["9", /, wheel_down], help: quieter}
# The first key picks the first of hotkey_pipelines in defaults.yaml, and so on. 9 and 0 are the volume,
# so the ninth is b, for one backlight.
method: {keys: ["1", "2", "3", "4", "5", "6", "7", "8", b], help: method}
next_method: {keys: [tab], help: next method}
previous_method: {keys: [shift+tab], help: previous method}
pick_method: {keys: [g], help: pick any method}
pick_display: {keys: [d], help: pick a display}
options: {keys: [t], help: tune options}
motion: {keys: [shift+m], help: motion on or off}
next_view: {keys: [v], help: next view}
previous_view: {keys: [shift+v], help: previous view}
original: {keys: [shift+o], help: the original}
split: {keys: [x], help: split view}
swap_sides: {keys: [shift+x], help: swap its sides}
eye_faster: {keys: [e], help: faster eye}
eye_slower: {keys: [shift+e], help: slower eye}
eye_direction: {keys: [w], help: eye direction}
eye_follows: {keys: [shift+w], help: eye follows}
zoom_in: {keys: [+, "=", ctrl+wheel_up], help: zoom in}
zoom_out: {keys: ["-", ctrl+wheel_down], help: zoom out}
zoom_reset: {keys: [z], help: no zoom}
fullscreen: {keys: [f, double_click], help: fullscreen}
next_monitor: {keys: [shift+f], help: next monitor}
escape: {keys: [esc], help: close or leave}
record: {keys: [r], help: record or stop}
screenshot: {keys: [s], help: screenshot}
statistics: {keys: [i], help: statistics}
probe: {keys: [shift+i], help: pixel probe}
status: {keys: [o], help: status line}
help: {keys: ["?", h], help: this page}
