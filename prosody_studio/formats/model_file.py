"""Model files: an NPZ of plain arrays with a JSON header. Never pickle: people mail these."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from prosody_studio.errors import file_error
from prosody_studio.formats.files import MAX_FILE_BYTES, read_bytes, replacing
from prosody_studio.formats.settings import too_new

FORMAT_VERSION = 2
BUNDLED = Path(__file__).resolve().parent.parent / "models"
_HEADER = "header.json"
_DAMAGE = (ValueError, KeyError, TypeError, IndexError, AttributeError, OverflowError, EOFError)
_BAD_ARCHIVE = (zipfile.BadZipFile, zlib.error, NotImplementedError, RuntimeError, OSError)

Model = TypeVar("Model")


class Stored(NamedTuple):
    """`fields` is JSON, except that any value in it may be an array."""

    kind: str
    fields: Mapping[str, Any]


def write_model(stored: Stored, path: Path) -> None:
    arrays: list[Any] = []

    def set_aside(array: Any) -> dict[str, int]:
        arrays.append(np.ascontiguousarray(array))
        return {"$array": len(arrays) - 1}

    header = {"format": FORMAT_VERSION, "kind": stored.kind, "model": stored.fields}
    members = {_HEADER: json.dumps(header, default=set_aside).encode()}
    for index, array in enumerate(arrays):
        np.save(buffer := io.BytesIO(), array, allow_pickle=False)
        members[f"{index}.npy"] = buffer.getvalue()
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, data in members.items():
            # A bare ZipInfo has a fixed date, so that the same model gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)


def read_model(path: Path, build: Callable[[Stored], Model]) -> Model:
    """`build` checks what it is given, and raises ValueError if that makes no sense."""
    data = read_bytes(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                raise file_error(path, f"unpacks to over {MAX_FILE_BYTES >> 20} MB")
            header = archive.read(_HEADER)
            if json.loads(header)["format"] > FORMAT_VERSION:
                raise too_new(path)
            loaded: dict[int, Any] = {}

            def with_array(value: dict[str, Any]) -> Any:
                if "$array" not in value:
                    return value
                if (index := value["$array"]) not in loaded:
                    loaded[index] = _array(archive.read(f"{index}.npy"))
                return loaded[index]

            content = json.loads(header, object_hook=with_array)
        return build(Stored(content["kind"], content["model"]))
    except (*_DAMAGE, *_BAD_ARCHIVE) as error:
        cause = f"not a Prosody Studio model, or a damaged one ({str(error)[:80]}); train it again"
        raise file_error(path, cause) from error


def require(condition: Any, what: str) -> None:
    if not condition:
        raise ValueError(what)


def _array(data: bytes) -> Any:
    """numpy would allocate whatever shape the header claims; this only views the bytes there are."""
    buffer = io.BytesIO(data)
    require(np.lib.format.read_magic(buffer) == (1, 0), "an array has an unknown layout")
    try:
        shape, fortran, dtype = np.lib.format.read_array_header_1_0(buffer)
    except Exception as error:  # numpy lets the errors of Python's own tokenizer through.
        raise ValueError("an array has a damaged header") from error
    require(dtype.kind in "fiub" and not fortran, "an array does not hold plain numbers")
    array = np.frombuffer(data, dtype, math.prod(shape), buffer.tell()).reshape(shape)
    require(np.isfinite(array).all(), "an array holds numbers that are not finite")
    return array
