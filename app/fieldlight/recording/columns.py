"""The order of the figures in CSV files, which users' scripts may read by position."""

from collections.abc import Collection

# Never add to these: any other figure goes at the very end of a row.
_PLACED = (
    *("color_error", "color_error_tail", "cbu", "cbu_ratio", "cbu_chroma", "cbu_luv", "cbu_rgb"),
    *("cbu_following", "cbu_following_ratio", "cbu_following_rgb", "power", "power_duty", "lamp_watts"),
    *("clipped", "boundary", "modulation", "flicker", "flicker_r_hz", "flicker_g_hz", "flicker_b_hz"),
)
# These end a row, in this order. A figure that is listed nowhere follows them.
_APPENDED = ("flicker_visibility", "flicker_free_rate")


def figure_columns(figures: Collection[str]) -> tuple[list[str], list[str]]:
    """Those that have their place among a file's other columns, and those that follow all of them."""
    later = [key for key in dict.fromkeys([*_APPENDED, *figures]) if key in figures and key not in _PLACED]
    return [key for key in _PLACED if key in figures], later
