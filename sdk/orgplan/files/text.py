"""Bytes to text, in whichever encoding a file was saved."""

import codecs
import re

from orgplan.errors import InvalidInputError
from orgplan.files.source import Source

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
_FENCED = re.compile(r"\s*```\w*(\n.*\n)```\s*", re.DOTALL)
_WESTERN_RUN = re.compile("[À-ÿŠšŒœŽžŸ€£¥°µ§±²³½¼¾©®™·•–—‘’“”„…«»¿¡ºª´\xa0]{1,3}")
_CYRILLIC_WORD = re.compile("[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+|[А-ЯЁІЇЄҐ]+")
_EAST_ASIAN = ("gbk", "cp932", "cp949", "big5")
_SAMPLE_BYTES = 1 << 20
_ENOUGH_TO_DETECT = 200  # Bytes beyond ASCII. With fewer, East Asian code pages are mistaken for each other.


def decode(source: Source, encoding: str | None, warnings: list[str]) -> str:
    """The text with `\\n` line ends. What the file marks comes first, then UTF-8, then the user's choice."""
    text = _decode(source, encoding, warnings).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InvalidInputError.at(source.name, "the file is empty")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InvalidInputError.at(f"{source.name}, line {line}", "holds a NUL byte, so it is not plain text")
    fenced = _FENCED.fullmatch(text)
    return fenced[1] if fenced else text


def _decode(source: Source, chosen: str | None, warnings: list[str]) -> str:
    data = source.data
    if marked := _marked_encoding(data):
        return _strictly(source, marked)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        first_bad = error.start
    declared = _DECLARED.match(data)
    if encoding := chosen or (declared[1].decode() if declared else None):
        return _strictly(source, encoding)
    start = max(data.rfind(b"\n", 0, first_bad), data.rfind(b"\r", 0, first_bad)) + 1
    sample = data[start : start + _SAMPLE_BYTES]
    place = f"{source.name}, line {len(data[:start].splitlines()) + 1}"
    if _is_mostly_utf8(data[:_SAMPLE_BYTES] + sample):
        raise InvalidInputError.at(
            place, "is not UTF-8, as other text in the file is; save it again as UTF-8"
        )
    # Primavera writes only code pages, and its tasks go by codes, so a wrong guess there harms no plan.
    if encoding := _guess(sample, must=data.startswith(b"ERMHDR")):
        text = data.decode(encoding, "replace")
        word = re.search(r"\w{0,15}[^\W\x00-\x7f]\w*", text) or re.search(r"[^\x00-\x7f]", text)
        warnings.append(
            f"{source.name}: not Unicode, so read as {encoding}, which gives {word and word[0][:30]!r}; "
            "set the encoding if that is wrong"
        )
        return text
    raise InvalidInputError.at(
        place,
        "is not Unicode, and its code page is unclear; save it as UTF-8, or set the encoding, such as "
        "cp1250 (Central European), cp1252 (Western), gbk (Chinese), cp932 (Japanese) or cp949 (Korean)",
    )


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){4}", data) else None


def _strictly(source: Source, encoding: str) -> str:
    try:
        text = source.data.decode(encoding)
        text.encode()
    except UnicodeError as error:
        line = source.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InvalidInputError.at(f"{source.name}, line {line}", f"is not valid {encoding}") from None
    except LookupError:
        raise InvalidInputError.at(source.name, f"declares the unknown encoding {encoding!r}") from None
    return text


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "replace")
    return len(re.findall(r"[^\x00-\x7f]", text)) >= 2 * text.count("\ufffd")


def _guess(sample: bytes, *, must: bool) -> str | None:
    """A code page under which the words look like words."""
    cyrillic = [w for w in re.findall(r"[^\W\d_]{2,}", sample.decode("cp1251", "replace")) if not w.isascii()]
    if any(len(word) > 3 for word in cyrillic) and all(map(_CYRILLIC_WORD.fullmatch, cyrillic)):
        return "cp1251"
    western = sample.decode("cp1252", "replace")
    all_accents = re.search(r"(?<![A-Za-z])[À-ÿ][^\x00-\x7f\xa0]+(?![A-Za-z])", western)
    if not all_accents and all(map(_WESTERN_RUN.fullmatch, re.findall(r"[^\x00-\x7f]+", western))):
        return "cp1252"
    words = b" ".join(word for word in sample.split()[:-1] if not word.isascii())
    if must or sum(byte > 127 for byte in words) >= _ENOUGH_TO_DETECT:
        from charset_normalizer import from_bytes

        best = from_bytes(words, cp_isolation=[*_EAST_ASIAN, "cp1251", "cp1253", "cp1255", "cp1256"]).best()
        if best is not None and (must or best.coherence > 0.1):
            return best.encoding
    return "cp1252" if must else None
