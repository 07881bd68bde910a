"""Files whose cells have types, each read into a `Frame`."""

from pace.core.errors import InputError
from pace.core.notes import Flag
from pace.formats.recognise import COLUMNAR, WORKBOOK
from pace.formats.tables.frame import Frame
from pace.formats.text.encoding import normalised


def frame_of(content: bytes, sheet: str | None, may_choose: bool) -> Frame | None:
    """None for any other file. Unless the user `may_choose` a sheet, a workbook must have one."""
    is_workbook = content.startswith(WORKBOOK)
    if sheet is not None and not is_workbook:
        raise InputError(f"{Flag('sheet')} applies only to a workbook")
    if not (is_workbook or content.startswith(COLUMNAR)):
        from pace.formats.typed import geojson

        return geojson.read(normalised(content))
    try:
        if is_workbook:
            from pace.formats.typed import workbook

            return workbook.read(content, sheet, may_choose)
        from pace.formats.typed import columnar

        return columnar.read(content)
    except (InputError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic of Rust is no `Exception`
        what = "a workbook" if is_workbook else "a Parquet or Arrow table"
        cause = str(error).partition("\n")[0][:100]
        raise InputError(f"this seems to be {what}, but is damaged ({cause})") from None
