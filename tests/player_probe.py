"""Runs `fieldlight play` and answers each line of standard input, a Python expression, with its value as JSON."""

import argparse
import gc
import json
import os
import sys
import threading
from pathlib import Path

import moderngl

from fieldlight.cli import play
from fieldlight.player.player import Player
from fieldlight.player.window import Event


def usage():
    gc.unfreeze()
    gc.collect()
    kinds = moderngl.Texture, moderngl.TextureArray, moderngl.Framebuffer, moderngl.Buffer, moderngl.Program
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return {
        "megabytes": pages * os.sysconf("SC_PAGE_SIZE") / 1e6,
        "gl_objects": sum(type(each) in kinds for each in gc.get_objects()),
        "threads": threading.active_count(),
    }


def answer(player, replies):
    for line in sys.stdin:
        try:
            value = eval(line, {"Event": Event, "usage": usage, **vars(player)})
        except (AttributeError, NameError, IndexError):
            value = None  # Still starting.
        print(json.dumps(value), file=replies, flush=True)


if __name__ == "__main__":
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    parser = argparse.ArgumentParser()
    play.add_arguments(parser)
    player = Player(play.launch_of(parser.parse_args()))
    threading.Thread(target=answer, args=(player, replies), daemon=True).start()
    player.run()
    replies.flush()
    os._exit(0)
