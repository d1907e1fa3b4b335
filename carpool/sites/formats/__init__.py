"""Files to raw tables, a module per format."""

from collections.abc import Callable
from pathlib import Path

from carpool.sites.formats.delimited import read_csv
from carpool.sites.formats.geojson import read_geojson
from carpool.sites.options import ReadOptions
from carpool.sites.table import RawTable, UnreadableError

# Readers get bytes, not a path, so that nothing in a file can lead them to another one.
READERS: dict[str, Callable[[bytes], RawTable]] = {
    ".csv": read_csv,
    ".geojson": read_geojson,
    ".json": read_geojson,
}


def read_file(path: Path, options: ReadOptions) -> list[RawTable]:
    try:
        if path.is_dir():
            raise UnreadableError("this is a folder. Name the site files in it instead.")
        if not path.exists():
            raise UnreadableError(f"there is no file at {path}. Check the spelling and the folder.")
        reader = READERS.get(path.suffix.lower())
        if reader is None:
            raise UnreadableError(
                f"a site file's name must end in one of {', '.join(READERS)}. Save it as CSV or GeoJSON."
            )
        return [reader(path.read_bytes())]
    except OSError as error:
        raise UnreadableError(
            f"the file cannot be opened ({error.strerror}). Check its permissions, and close it elsewhere."
        ) from error
