"""Runs `fieldlight play` and answers each line of standard input, a Python expression, with its value as JSON."""

import argparse
import json
import os
import sys
import threading

from fieldlight.cli import play
from fieldlight.player.player import Player


def answer(player, replies):
    for line in sys.stdin:
        try:
            value = eval(line, {"player": player, **vars(player)})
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
