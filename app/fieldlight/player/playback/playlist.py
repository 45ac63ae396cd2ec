"""What the player is given, with each folder's files in the folder's place."""

from collections.abc import Iterable
from pathlib import Path

from fieldlight.media.folders import media_in
from fieldlight.media.source import InputOptions
from fieldlight.recording.folder import is_recording


def playlist_of(names: Iterable[str], options: InputOptions) -> list[str]:
    playlist = []
    for name in names:
        path = Path(name)
        if not path.is_dir() or is_recording(path):
            playlist.append(name)
        else:
            playlist += map(str, media_in(path, options, is_recording))
    return playlist
