"""How texts, lists and choices are spelt in a cell, so that reading gives back what was written."""

import json
import re
import unicodedata
from functools import cache

from google.protobuf.descriptor import EnumDescriptor

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f"))
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f]|_x[0-9A-Fa-f]{4}_")


def tidy(text: str) -> str:
    """Without the differences that nobody can see in a cell."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).replace("\xa0", " ")).strip()


def quote(text: str) -> str:
    """Text that `tidy` or a spreadsheet would change goes in JSON's quotes."""
    return json.dumps(text) if _needs_quotes(text) else text


def unquote(cell: str) -> str:
    inner = _inside_quotes(cell)
    return inner if inner is not None and _needs_quotes(inner) else cell


def quote_item(text: str) -> str:
    """One text of a list that shares a cell."""
    return json.dumps(text, ensure_ascii=_needs_quotes(text)) if re.search('[;,\n"]', text) else quote(text)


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


def _needs_quotes(text: str) -> bool:
    return not text or text != tidy(text) or bool(_CONTROL.search(text)) or unquote(text) != text


def _inside_quotes(cell: str) -> str | None:
    if not (cell.startswith('"') and cell.endswith('"')):
        return None
    try:
        inner: str = json.loads(cell)
        inner.encode()
    except ValueError:
        return None
    return inner
