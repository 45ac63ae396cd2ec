"""Decoded frames and samples, with their tags, as pictures of one size."""

from dataclasses import replace

import av

from fieldlight import limits
from fieldlight.arrays import Array, Size
from fieldlight.errors import FieldlightError
from fieldlight.media import frames
from fieldlight.media.colour.precedence import Interpreter, linear_unless_tagged
from fieldlight.media.colour.side_data import orientation_of, peak_nits_of, read_side_data
from fieldlight.media.colour.stream_tags import StreamTags, frame_tags
from fieldlight.media.colour.tags import ColourTags
from fieldlight.media.picture import UPRIGHT, Orientation, Picture
from fieldlight.media.source import InputOptions


class Converter:
    """Converts one stream. The first frame fixes the size, as it does in FFmpeg."""

    def __init__(
        self, name: str, options: InputOptions, pixel_aspect: float = 1.0, stream: StreamTags | None = None
    ) -> None:
        self._name = name
        self._stream = stream or StreamTags()
        self._pixel_aspect = self._stream.pixel_aspect or pixel_aspect
        self._options = options
        self._size: Size | None = None
        self._orientation = UPRIGHT
        self._peak_nits: float | None = None
        self._interpreter = Interpreter(name, options)
        self._reshaper = frames.Reshaper()

    def convert(self, frame: av.VideoFrame, time: float, orientation: Orientation | None = None) -> Picture:
        limits.check_picture_size(frame.width, frame.height, self._name)
        side_data = read_side_data(frame)
        # These may come with the first frame only.
        self._orientation = orientation or orientation_of(side_data) or self._orientation
        self._peak_nits = peak_nits_of(side_data) or self._peak_nits
        tags = self._stream.colour or replace(frame_tags(frame, side_data), peak_nits=self._peak_nits)
        if frames.is_float(frame.format):
            return self.convert_samples(frames.float_samples(frame), tags, time, self._orientation)
        return self._picture(frame, tags, frames.is_grey(frame.format), time, self._orientation)

    def convert_samples(
        self, samples: Array, tags: ColourTags, time: float, orientation: Orientation = UPRIGHT
    ) -> Picture:
        """(h, w, channels) of grey, grey and alpha, RGB, RGBA or inks: uint8, uint16 at full scale, or float32."""
        limits.check_picture_size(samples.shape[1], samples.shape[0], self._name)
        if tags.is_cmyk:
            samples, tags = self._interpreter.inks_to_srgb(samples, tags), ColourTags()
        if tags.is_premultiplied and samples.shape[2] in (2, 4):
            samples = samples[..., :-1]  # The colour is over black already.
        if samples.dtype.kind == "f":
            tags = linear_unless_tagged(tags)
        # Readers may hand grey over as RGB, and only a profile cares.
        is_grey = samples.shape[2] < 3 or bool(
            tags.icc and tags.icc[16:20] == b"GRAY" and (samples[..., :2] == samples[..., 1:3]).all()
        )
        return self._picture(frames.frame_of(samples), tags, is_grey, time, orientation)

    def _picture(
        self, frame: av.VideoFrame, tags: ColourTags, is_grey: bool, time: float, orientation: Orientation
    ) -> Picture:
        whole = Size(frame.width, frame.height)
        crop = self._stream.crop if min(self._stream.crop.remainder(whole)) > 0 else frames.NO_CROP
        if self._size is None:
            width, height = crop.remainder(whole)
            natural = orientation.turn(Size(max(1, round(width * self._pixel_aspect)), height))
            self._size = self._options.size_for(natural)
            limits.check_picture_size(*self._size, self._name)
        coding, profile = self._interpreter.interpret(frame, tags, is_grey)
        try:
            picture = self._reshaper.picture(frame, coding, orientation.turn(self._size), crop, profile is not None)
        except (av.FFmpegError, OSError) as error:
            raise FieldlightError(
                f"{self._name}: its pixel format, {frame.format.name}, can't be read. "
                "Save it again as RGB or planar YCbCr of at most 16 bits"
            ) from error
        return replace(profile.apply(picture) if profile else picture, orientation=orientation, time=time)
