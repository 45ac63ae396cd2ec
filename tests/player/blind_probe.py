"""Runs fieldlight, and prints each card of a blind test as a line of JSON. An empty one is the bare picture."""

import json
import sys

from fieldlight.cli.main import main
from fieldlight.player.blind.blind_player import BlindPlayer

put = BlindPlayer._put


def put_and_tell(player, card):
    if card != player.card:
        print(json.dumps(" ".join(text for text, _ in card)), flush=True)
    put(player, card)


BlindPlayer._put = put_and_tell
sys.exit(main())
