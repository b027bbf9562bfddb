"""How texts, lists and choices are spelt in a cell, so that reading gives back what was written."""

import json
import re
import unicodedata
from functools import cache

from google.protobuf.descriptor import EnumDescriptor

TRUTHS = dict.fromkeys(("true", "yes", "y", "on", "1", "x", "✓", "wahr", "ja", "vrai", "oui"), True)
TRUTHS |= dict.fromkeys(("false", "no", "n", "off", "0", "falsch", "nein", "faux", "non"), False)
SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|NAME\?|(REF|VALUE|NUM|NULL|SPILL|CALC|UNCALCULATED)!)")

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f"))
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f]|_x[0-9A-Fa-f]{4}_")


def tidy(text: str) -> str:
    """Without the differences that nobody can see in a cell."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).replace("\xa0", " ")).strip()


def plain_name(text: str) -> str:
    """A heading or a choice without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def quote(text: str) -> str:
    """Text that `tidy` or a spreadsheet would change goes in JSON's quotes."""
    return json.dumps(text) if _needs_quotes(text) else text


def unquote(cell: str) -> str:
    inner = _inside_quotes(cell)
    return inner if inner is not None and _needs_quotes(inner) else cell


def quote_item(text: str) -> str:
    """One text of a list that shares a cell."""
    has_separator = re.search('[;,\n"]', text)
    return json.dumps(text, ensure_ascii=_needs_quotes(text)) if has_separator else quote(text)


def split_items(cell: str) -> list[str]:
    """Splits at semicolons and line ends, or else at commas."""
    separators = ";\n" if re.search("[;\n]", re.sub(_QUOTED, "", cell)) else ","
    items = (item.strip() for item in re.findall(rf"(?:{_QUOTED}|[^{separators}])+", cell))
    return [item if (inner := _inside_quotes(item)) is None else inner for item in items if item]


@cache
def choice_names(enum: EnumDescriptor) -> dict[int, str]:
    """`finish start` for LINK_TYPE_FINISH_START."""
    prefix = re.sub(r"(?<!^)(?=[A-Z])", "_", enum.name).upper() + "_"
    return {value.number: value.name.removeprefix(prefix).replace("_", " ").lower() for value in enum.values}


def choices_of(enum: EnumDescriptor) -> list[str]:
    return [name for number, name in choice_names(enum).items() if number]


@cache
def choice_numbers(enum: EnumDescriptor) -> dict[str, int]:
    """By plain name: `finishstart`, `finishtostart`, `linktypefinishstart`, and `fs` where that is clear."""
    names = choice_names(enum)
    initials = {number: "".join(word[0] for word in name.split()) for number, name in names.items()}
    clear = [
        n for n, short in initials.items() if len(short) > 1 and list(initials.values()).count(short) == 1
    ]
    numbers = {initials[number]: number for number in clear}
    for value in enum.values:
        name = names[value.number]
        numbers |= dict.fromkeys(map(plain_name, (value.name, name, name.replace(" ", " to "))), value.number)
    return numbers


def _needs_quotes(text: str) -> bool:
    changes = not text or text != tidy(text) or _CONTROL.search(text) or SPREADSHEET_ERROR.fullmatch(text)
    return bool(changes) or unquote(text) != text


def _inside_quotes(cell: str) -> str | None:
    if not (cell.startswith('"') and cell.endswith('"')):
        return None
    try:
        inner: str = json.loads(cell)
        inner.encode()
    except ValueError:
        return None
    return inner
