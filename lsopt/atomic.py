"""Writing a file so that a reader sees all of the old one or all of the new one."""

import errno
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lsopt.errors import InputError

_TRIES, _SECONDS_BETWEEN_TRIES = 8, 0.03


class HeldError(InputError):
    """Windows lets no one replace a file that a program such as Excel has open."""

    def __init__(self, path: object) -> None:
        super().__init__(f"cannot write {path}: another program has it open, or it is read-only")
        self.path = path

    def __reduce__(self) -> tuple[type, tuple[object]]:
        return HeldError, (self.path,)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path to write to; it takes the place of `path` if the block succeeds.

    The temporary file has the same suffix. Missing folders are made, and a link is followed.
    """
    target = Path(os.path.realpath(path))
    temporary = _temporary(target.parent, target.suffix[:16])
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is a folder or a device, not a file")
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        _replace(temporary, target, path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def is_held(path: Path) -> bool:
    """Whether a file exists that cannot be replaced now. Nothing is changed."""
    try:
        os.replace(path, path)
        if sys.platform == "win32" or os.access(path, os.W_OK):
            path.open("rb+").close()
    except OSError as error:
        return means_held(error) and path.is_file()
    return False


def means_held(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)


def try_writing_in(folder: Path) -> None:
    """Raises OSError. On Windows, tempfile would try names for hours in a protected folder."""
    folder.mkdir(parents=True, exist_ok=True)
    probe = _temporary(folder, "")
    try:
        probe.write_bytes(b"room")
    finally:
        with suppress(OSError):
            probe.unlink()


def _temporary(folder: Path, suffix: str) -> Path:
    return folder / f".part-{secrets.token_hex(6)}{suffix}"


def _replace(temporary: Path, target: Path, shown_as: object) -> None:
    """A virus scanner or a reader holds a file only for a moment."""
    for _ in range(_TRIES):
        try:
            temporary.replace(target)
            return
        except OSError as error:
            if not means_held(error):
                raise
        time.sleep(_SECONDS_BETWEEN_TRIES)
    raise HeldError(shown_as)
