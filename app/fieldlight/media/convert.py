"""Decoded frames and samples, with their tags, as pictures of one size."""

from dataclasses import replace

import av

from fieldlight import limits
from fieldlight.arrays import Array, Size
from fieldlight.errors import FieldlightError
from fieldlight.media import frames
from fieldlight.media.colour import dolby_vision
from fieldlight.media.colour.headers import Header
from fieldlight.media.colour.hidden_tags import HiddenTags, hidden_tags, untagged_siting
from fieldlight.media.colour.precedence import Interpreter, linear_unless_tagged
from fieldlight.media.colour.side_data import orientation_of, peak_nits_of, read_side_data
from fieldlight.media.colour.stream_tags import StreamTags, frame_tags
from fieldlight.media.colour.tags import ColourTags
from fieldlight.media.declarations import Declarations, Shape, SideData
from fieldlight.media.picture import UPRIGHT, Orientation, Picture
from fieldlight.media.source import InputOptions


class Converter:
    """Converts one stream. The first frame fixes the size, as it does in FFmpeg."""

    def __init__(
        self,
        name: str,
        options: InputOptions,
        pixel_aspect: float = 1.0,
        stream: StreamTags | None = None,
        declarations: Declarations | None = None,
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
        self._declarations = declarations or Declarations(name)
        self._dolby = self._stream.dolby
        self._hidden: dict[str, HiddenTags] = {}  # by pixel format

    def convert(self, frame: av.VideoFrame, time: float, header: Header | None = None) -> Picture:
        """`header` is the frame's own, if it has a file to itself."""
        limits.check_picture_size(frame.width, frame.height, self._name)
        side_data = read_side_data(frame)
        if side_data or self._dolby:
            self._check(side_data, Size(frame.width, frame.height))
        # These may come with the first frame only.
        self._orientation = orientation = orientation_of(side_data) or self._orientation
        self._peak_nits = peak_nits_of(side_data) or self._peak_nits
        tags = self._stream.colour or replace(frame_tags(frame, side_data), peak_nits=self._peak_nits)
        if (header := header or self._stream.header) and not self._options.as_first_release:
            tags, orientation = header.amend(tags), header.orientation or orientation
            if header.doubt and not self._options.transfer:
                self._declarations.declare(header.doubt)
        if frames.is_float(frame.format):
            return self.convert_samples(frames.float_samples(frame), tags, time, orientation)
        siting, is_premultiplied = self._hidden_tags(frame)
        picture = self._picture(frame, tags, frames.is_grey(frame.format), time, orientation, siting)
        return picture.without_alpha() if is_premultiplied else picture

    def _check(self, side_data: SideData, size: Size) -> None:
        self._dolby = dolby_vision.of_frame(side_data, self._dolby)
        if self._dolby:
            can_be_shown = self._dolby.has_base_layer or self._options.matrix
            kind = "Dolby Vision over a base layer" if can_be_shown else "Dolby Vision alone"
            self._declarations.declare(kind, self._dolby.name)
        self._declarations.check(side_data, Shape(size, self._pixel_aspect))

    def _hidden_tags(self, frame: av.VideoFrame) -> HiddenTags:
        name = frame.format.name
        if name not in self._hidden:
            tags = hidden_tags(frame)
            if self._options.as_first_release:
                tags = HiddenTags(tags.siting)
            elif frames.is_ycbcr(frame.format):
                tags = tags._replace(siting=tags.siting or untagged_siting(self._stream.codec, name))
            self._hidden[name] = tags
        return self._hidden[name]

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
        self,
        frame: av.VideoFrame,
        tags: ColourTags,
        is_grey: bool,
        time: float,
        orientation: Orientation,
        siting: str | None = None,
    ) -> Picture:
        whole = Size(frame.width, frame.height)
        crop = self._stream.crop if min(self._stream.crop.remainder(whole)) > 0 else frames.NO_CROP
        if self._size is None:
            width, height = crop.remainder(whole)
            natural = orientation.turn(Size(max(1, round(width * self._pixel_aspect)), height))
            self._size = self._options.size_for(natural)
            limits.check_picture_size(*self._size, self._name)
        coding, profile = self._interpreter.interpret(frame, tags, is_grey)
        size = orientation.turn(self._size)
        try:
            picture = self._reshaper.picture(frame, coding, siting or "center", size, crop, profile is not None)
        except (av.FFmpegError, OSError) as error:
            raise FieldlightError(
                f"{self._name}: its pixel format, {frame.format.name}, can't be read. "
                "Save it again as RGB or planar YCbCr of at most 16 bits"
            ) from error
        return replace(profile.apply(picture) if profile else picture, orientation=orientation, time=time)
