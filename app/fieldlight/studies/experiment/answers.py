"""The file of answers: its columns, and reading ours or pwcmp's however it was saved."""

import csv
import logging
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fieldlight import limits
from fieldlight.errors import FieldlightError
from fieldlight.files import spreadsheet_text
from fieldlight.settings.text import read_text
from fieldlight.studies.experiment.plan import Pair
from fieldlight.wording import counted

# In each of these, less is better.
FIGURES = (
    *("cbu", "cbu_chroma", "cbu_luv", "cbu_following"),
    *("color_error", "color_error_tail", "clipped", "modulation", "flicker_visibility"),
)
COLUMNS = (
    *("observer", "session_id", "scene", "condition_A", "condition_B", "is_A_selected"),  # pwcmp's
    *("presentation", "rate", "late_fields", "fields", "dropped_frames", "frames", "showings", "response_seconds"),
    *("seed", "display", "eye", "setup_A", "setup_B"),
    *(f"{figure}_{side}" for figure in FIGURES for side in "AB"),
    "time",
)
PRESENTATIONS = {"sequential": "fields in turn", "eye": "the simulated eye"}
_NEEDED = ("observer", "condition_A", "condition_B", "is_A_selected")
_BY_LETTERS = {name.replace("_", "").casefold(): name for name in COLUMNS} | {"selecteda": "is_A_selected"}
_COUNTS = ("late_fields", "fields", "dropped_frames", "frames")
_WORDS = {"true": 1, "yes": 1, "false": 0, "no": 0}
_DELIMITERS = (",", ";", "\t", "|", " ")
_LINES_ABOVE_THE_HEADER = 100
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Answer:
    viewer: str
    pair: Pair
    chose_first: bool
    session: str = ""
    # Only our own files have the rest.
    presentation: str = ""
    late_share: float = 0.0  # of the fields shown
    dropped_share: float = 0.0  # of the video's frames
    setups: tuple[str, str] = ("", "")  # fingerprints of all that decides what each method looked like
    figures: dict[str, tuple[float, float]] = field(default_factory=dict, compare=False)
    time: str = ""


def as_cell(text: str) -> str:
    """As `spreadsheet_text`, but so that `_as_text` can undo it: '=x gets a second apostrophe."""
    return f"'{text}" if _looks_like_a_formula(text) else text


def _as_text(cell: str) -> str:
    return cell.removeprefix("'") if _looks_like_a_formula(cell) else cell


def _looks_like_a_formula(text: str) -> bool:
    bare = text.lstrip("'")
    return spreadsheet_text(bare) != bare


def read_all(paths: Sequence[Path]) -> list[Answer]:
    """An answer of ours has its time, so it counts once even if a file and its copy are both given."""
    answers = [answer for path in {path.resolve(): path for path in paths}.values() for answer in read_answers(path)]
    distinct = list({answer if answer.time else index: answer for index, answer in enumerate(answers)}.values())
    if len(distinct) < len(answers):
        _log.warning("left out %s", counted(len(answers) - len(distinct), "repeated answer"))
    return distinct


def read_answers(path: Path) -> list[Answer]:
    answers = []
    for where, row in _rows(path):
        answer = _answer(where, row)
        if answer.pair.first == answer.pair.second:
            _log.warning("%s: left out, as it compares %r with itself", where, answer.pair.first)
        else:
            answers.append(answer)
    return answers


def cells_of(line: str, delimiter: str = ",") -> list[str]:
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def _headings(cells: Sequence[str]) -> list[str]:
    """Our names for them, and "" for other columns."""
    return [_BY_LETTERS.get(re.sub(r"[\W_]", "", cell).casefold(), "") for cell in cells]


def _header(path: Path, lines: Sequence[str]) -> tuple[int, str]:
    """Its line's index, and the delimiter."""

    def fitness(choice: tuple[int, str]) -> tuple[int, bool]:
        # A title may name the columns too, but between spaces.
        index, delimiter = choice
        return len(set(_NEEDED) & set(_headings(cells_of(lines[index], delimiter)))), delimiter != " "

    choices = [(index, each) for index in range(min(len(lines), _LINES_ABOVE_THE_HEADER)) for each in _DELIMITERS]
    index, delimiter = max(choices, key=fitness)
    headings = _headings(cells_of(lines[index], delimiter))
    if missing := [name for name in _NEEDED if name not in headings]:
        raise FieldlightError(
            f"{path}:{index + 1}: missing columns: {', '.join(missing)}. The header needs observer, condition_A, "
            "condition_B and is_A_selected, which is 1 where A was chosen and 0 where B was"
        )
    if repeated := [name for name in headings if name and headings.count(name) > 1]:
        raise FieldlightError(f"{path}:{index + 1}: the column {repeated[0]} is there twice. Rename one")
    return index, delimiter


def _records(path: Path, lines: Sequence[str], first: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each with the number of its last line, as a value in quotes may hold line breaks."""
    ended = (line.strip(" ") + "\n" for line in lines[first:])
    reader, number = csv.reader(ended, delimiter=delimiter, skipinitialspace=True), first
    try:
        for cells in reader:
            if any("\n" in cell.strip() and cell.count(delimiter) >= len(_NEEDED) for cell in cells):
                raise csv.Error
            number = first + reader.line_num
            yield number, [cell.strip() for cell in cells]
    except csv.Error:
        raise FieldlightError(f"{path}:{number + 1}: a quotation mark is not closed. Close or remove it") from None


def _rows(path: Path) -> Iterator[tuple[str, dict[str, str]]]:
    lines = read_text(path, limits.ANSWERS_BYTES).split("\n")
    if not any(map(str.strip, lines)):
        raise FieldlightError(f"{path}: the file is empty. 'fieldlight experiment run' collects answers")
    start, delimiter = _header(path, lines)
    headings = _headings(cells_of(lines[start], delimiter))
    for number, cells in _records(path, lines, start + 1, delimiter):
        where, filled = f"{path}:{number}", sum(map(bool, cells))
        if not filled:
            continue
        if not set(_NEEDED) - set(cells) or _headings(cells) == headings:
            headings = _headings(cells)  # Files were joined.
        elif number == len(lines) and is_cut_off(cells, headings):
            _log.warning("%s: left out, as the last line is cut off", where)
        elif filled == 1:
            _log.warning("%s: left out, as it is no answer: %r", where, "".join(cells)[:60])
        elif any(cells[len(headings) :]):
            raise FieldlightError(
                f"{where}: has {counted(len(cells), 'value')} for {len(headings)} columns. "
                f"Put a name with {delimiter!r} in quotes"
            )
        else:
            yield where, dict(zip(headings, cells, strict=False))


def is_cut_off(cells: Sequence[str], headings: Sequence[str]) -> bool:
    """For a last line that has no line end."""
    return len(cells) < len(headings) or (headings[-1] in _NEEDED and not cells[len(headings) - 1])


def _number(text: str, is_count: bool = False) -> float:
    """NaN if it is none. A count may have its thousands parted, and any other number a decimal comma."""
    if is_count and re.fullmatch(r"[1-9]\d{0,2}([.,'\s]\d{3})+", text):
        text = re.sub(r"\D", "", text)
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return math.nan


def _answer(where: str, row: dict[str, str]) -> Answer:
    def text(column: str) -> str:
        return _as_text(row.get(column, ""))

    def number(column: str) -> float:
        if not math.isfinite(value := _number(row[column], column in _COUNTS)):
            raise FieldlightError(f"{where}: {column} is {row[column][:30]!r}, not a number. Mend or empty it")
        return value

    def share(part: str, whole: str) -> float:
        return number(part) / max(number(whole), 1) if row.get(part) and row.get(whole) else 0.0

    if empty := [column for column in _NEEDED if not row.get(column)]:
        raise FieldlightError(f"{where}: {empty[0]} is empty. Mend or remove the row")
    choice, presentation = row["is_A_selected"].casefold(), text("presentation").casefold()
    if (chosen := _WORDS.get(choice, _number(choice))) not in (0, 1):
        raise FieldlightError(
            f"{where}: is_A_selected is {choice[:30]!r}. Write 1 where A was chosen and 0 where B was, "
            "or remove the row"
        )
    if presentation not in ("", *PRESENTATIONS):
        raise FieldlightError(f"{where}: presentation is {presentation[:30]!r}. Write sequential or eye, or empty it")
    return Answer(
        text("observer"),
        Pair(text("scene"), text("condition_A"), text("condition_B")),
        bool(chosen),
        text("session_id"),
        presentation,
        share("late_fields", "fields"),
        share("dropped_frames", "frames"),
        (text("setup_A"), text("setup_B")),
        {
            key: (number(f"{key}_A"), number(f"{key}_B"))
            for key in FIGURES
            if row.get(f"{key}_A") and row.get(f"{key}_B")
        },
        text("time") if presentation else "",
    )
