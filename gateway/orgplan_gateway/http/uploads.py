"""The files in a multipart request."""

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, FormParser, parse_options_header

from orgplan.errors import InvalidInputError
from orgplan.files import Source
from orgplan.files.source import MAX_FILES

MULTIPART = "multipart/form-data"
_MAX_NAME_LENGTH = 255


def uploaded_files(content_type: str, body: bytes) -> list[Source]:
    """Names are only labels for messages; nothing is written to disk."""
    sources: list[Source] = []
    ends: list[bool] = []

    def on_file(file: File) -> None:
        if len(sources) == MAX_FILES:
            raise InvalidInputError.at("files", f"the input has more than {MAX_FILES:,} files")
        file.file_object.seek(0)
        sources.append(Source(_text(file.file_name) or "upload", file.file_object.read()))

    def on_field(field: Field) -> None:
        raise InvalidInputError.at(_text(field.field_name), "is not a file; options go in the query")

    try:
        media_type, parameters = parse_options_header(content_type)
        if media_type.lower() != MULTIPART.encode() or not parameters.get(b"boundary"):
            raise InvalidInputError.at("", f"send the files as {MULTIPART}, as `curl -F files=@NAME` does")
        parser = FormParser(
            MULTIPART,
            on_field,
            on_file,
            on_end=lambda: ends.append(True),
            boundary=parameters[b"boundary"],
            config={"MAX_MEMORY_FILE_SIZE": len(body), "UPLOAD_ERROR_ON_BAD_CTE": True},
        )
        parser.write(body)
        parser.finalize()
    except (FormParserError, ValueError) as error:
        raise InvalidInputError.at("", f"not valid {MULTIPART}: {error!s:.200}") from None
    if not ends:  # Otherwise the last file would be lost in silence.
        raise InvalidInputError.at("", "the upload ends before its closing boundary")
    return sources


def _text(name: bytes | None) -> str:
    return (name or b"").decode(errors="replace")[-_MAX_NAME_LENGTH:]
