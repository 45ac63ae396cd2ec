"""Runs `fieldlight play` and answers each line of standard input, a Python expression, with its value as JSON."""

import argparse
import gc
import json
import os
import sys
import threading
import time
import weakref
from pathlib import Path
from types import SimpleNamespace

import moderngl

from fieldlight.cli import play
from fieldlight.gpu import context as gpu_context
from fieldlight.player.player import Player
from fieldlight.player.screen.window import Event  # noqa: F401 (for the expressions)

gl_objects = weakref.WeakValueDictionary()


def tracked(make):
    def make_and_track(*arguments, **options):
        made = make(*arguments, **options)
        gl_objects[id(made)] = made
        return made

    return make_and_track


for kind in ("texture", "texture_array", "framebuffer", "buffer", "program", "vertex_array"):
    setattr(moderngl.Context, kind, tracked(getattr(moderngl.Context, kind)))


def usage():
    gc.collect()
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return {
        "megabytes": pages * os.sysconf("SC_PAGE_SIZE") / 1e6,
        "gl_objects": len(gl_objects),
        "threads": threading.active_count(),
    }


title_bar = SimpleNamespace(is_held=False, let_go=threading.Event())


def hold_the_title_bar(window):
    """As on Windows and macOS, where the poll returns only when the button is let go."""
    real_poll = window.poll

    def poll(wait=0.0):
        title_bar.is_held = True
        title_bar.let_go.wait()
        real_poll(wait)

    window.poll_may_block = True
    time.sleep(0.1)  # A poll that was begun unwatched must not be the one that blocks.
    window.poll = poll


def answer(player, replies):
    for line in sys.stdin:
        try:
            value = eval(line, globals() | vars(player))
        except (AttributeError, NameError, IndexError):
            value = None  # Still starting.
        print(json.dumps(value), file=replies, flush=True)


if __name__ == "__main__":
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    if os.environ.get("PROBE_AS_ON_A_GPU"):
        gpu_context._SOFTWARE_RENDERERS = ()
    parser = argparse.ArgumentParser()
    play.add_arguments(parser)
    player = Player(play.launch_of(parser.parse_args()))
    threading.Thread(target=answer, args=(player, replies), daemon=True).start()
    player.run()
    replies.flush()
    os._exit(0)
