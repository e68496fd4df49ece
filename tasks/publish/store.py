"""The output, as a folder on this machine or behind an fsspec URL. Paths are relative to it, and never globs."""

import errno
import os
import posixpath
import shutil
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from fsspec import AbstractFileSystem, url_to_fs
from fsspec.asyn import AsyncFileSystem
from fsspec.implementations.local import LocalFileSystem

from schemas.config import Config
from schemas.errors import InputError
from schemas.wording import without_password
from tasks.remote import FILE_SERVERS, filesystem_class, how_to_install, protocol_of
from tasks.remote.server import FileServer

# Locks and unfinished files. No name in here ends in a suffix that a reader would look for.
WORK_FOLDER = ".wasteroute"
WRONG_PLACE = (PermissionError, FileNotFoundError, FileExistsError, NotADirectoryError, IsADirectoryError)
WRONG_PLACE_MEND = "mend that, or set `output` or --output to a folder or bucket that you may write to"
OUTPUTS = "a folder, an object store such as s3://bucket/out, or an sftp://, ftp:// or smb:// URL"
CONTENT_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".sql": "text/plain; charset=utf-8",
    ".gpx": "application/gpx+xml",
    ".gpkg": "application/geopackage+sqlite3",
    ".parquet": "application/vnd.apache.parquet",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class OutputError(OSError):
    """The output is full or out of reach. The message says so to the user, and a retry may succeed."""


class Store(ABC):
    def __init__(self, root: str) -> None:
        self.root = root.rstrip("/")

    def locate(self, path: str) -> str:
        return f"{self.root}/{path}"

    def read_many(self, paths: Sequence[str]) -> list[bytes | None]:
        return [self.read(path) for path in paths]

    def prepare(self, target: str) -> None:
        """Fail now, as far as it can be told, if a file could not be moved there."""
        self.make_folder(posixpath.dirname(target))

    def close(self) -> None:  # noqa: B027
        """Hang up, if there is a server."""

    @abstractmethod
    def read(self, path: str) -> bytes | None:
        """None if there is no such file."""

    @abstractmethod
    def names_in(self, folder: str) -> list[str]: ...

    @abstractmethod
    def write(self, path: str, content: bytes) -> None:
        """Durable once it returns, but half a file may be seen before."""

    @abstractmethod
    def move(self, source: str, target: str) -> None:
        """The target changes in one step."""

    @abstractmethod
    def remove(self, path: str) -> None:
        """Does nothing if there is no such file."""

    @abstractmethod
    def make_folder(self, folder: str) -> None: ...

    def remove_if_empty(self, folder: str) -> None:  # noqa: B027
        """Only a local folder goes: some remote file systems would take its files along."""

    @abstractmethod
    def flush(self, folder: str) -> None:
        """Make the folder's names outlast a power cut."""


class LocalStore(Store):
    def prepare(self, target: str) -> None:
        super().prepare(target)
        file = Path(self.locate(target))
        if file.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(file))
        if not os.access(file.parent, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(file.parent))
        if os.name == "nt" and file.exists():
            file.rename(file)  # fails, as replacing would, while another program holds the file open

    def read(self, path: str) -> bytes | None:
        try:
            return Path(self.locate(path)).read_bytes()
        except FileNotFoundError:
            return None

    def names_in(self, folder: str) -> list[str]:
        try:
            return sorted(entry.name for entry in Path(self.locate(folder)).iterdir())
        except FileNotFoundError:
            return []

    def write(self, path: str, content: bytes) -> None:
        self.make_folder(posixpath.dirname(path))
        with Path(self.locate(path)).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())

    def move(self, source: str, target: str) -> None:
        self.make_folder(posixpath.dirname(target))
        origin, destination = Path(self.locate(source)), Path(self.locate(target))
        try:
            origin.replace(destination)
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
            # The target's folder is a mount or link of its own, and a rename is one step only within a disk.
            Path(shutil.copyfile(origin, destination.with_name(f".{destination.stem}.part"))).replace(destination)
            origin.unlink()

    def remove(self, path: str) -> None:
        Path(self.locate(path)).unlink(missing_ok=True)

    def make_folder(self, folder: str) -> None:
        Path(self.locate(folder)).mkdir(parents=True, exist_ok=True)

    def remove_if_empty(self, folder: str) -> None:
        with suppress(OSError):
            Path(self.locate(folder)).rmdir()

    def flush(self, folder: str) -> None:
        with suppress(OSError):  # Windows and some network drives cannot
            descriptor = os.open(self.locate(folder), os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


class RemoteStore(Store):
    def __init__(self, url: str) -> None:
        super().__init__(without_password(url))
        kind = filesystem_class(url)
        self._url, self._prefix = url, kind._strip_protocol(url).rstrip("/")
        self._by_thread: dict[int, AbstractFileSystem] = {}
        # Those have neither folders nor renaming, and make an object appear whole.
        self._is_object_store = kind.async_impl

    @property
    def filesystem(self) -> AbstractFileSystem:
        """A connection does one thing at a time, and a lease is renewed during an upload: each thread has its own."""
        thread = threading.get_ident()
        if thread not in self._by_thread:
            with _as_os_error():
                # A cached listing would hide what another machine has just written.
                self._by_thread[thread] = url_to_fs(self._url, use_listings_cache=False)[0]
        return self._by_thread[thread]

    def close(self) -> None:
        while self._by_thread:
            if isinstance(filesystem := self._by_thread.popitem()[1], FileServer):
                filesystem.close()

    def read(self, path: str) -> bytes | None:
        with suppress(FileNotFoundError), _as_os_error():
            return self.filesystem.cat_file(self._key(path))
        return None

    def read_many(self, paths: Sequence[str]) -> list[bytes | None]:
        whole = [None] * len(paths)
        with _as_os_error():
            contents = self.filesystem.cat_ranges(list(map(self._key, paths)), whole, whole, on_error="return")
            for content in contents:
                if isinstance(content, Exception) and not isinstance(content, FileNotFoundError):
                    raise content
        return [None if isinstance(content, Exception) else content for content in contents]

    def names_in(self, folder: str) -> list[str]:
        with suppress(FileNotFoundError), _as_os_error():
            keys = self.filesystem.ls(self._key(folder), detail=False)
            return sorted(posixpath.basename(key) for key in keys if not key.endswith("/"))
        return []

    def write(self, path: str, content: bytes) -> None:
        self.make_folder(posixpath.dirname(path))
        with _as_os_error():
            self.filesystem.pipe_file(self._key(path), content)

    def move(self, source: str, target: str) -> None:
        with _as_os_error():
            if self._is_object_store:
                self.filesystem.cp_file(self._key(source), self._key(target), **self._headers(target))
                self.remove(source)
            else:
                self.make_folder(posixpath.dirname(target))
                self.filesystem.mv(self._key(source), self._key(target))

    def remove(self, path: str) -> None:
        with suppress(FileNotFoundError), _as_os_error():
            self.filesystem.rm_file(self._key(path))

    def make_folder(self, folder: str) -> None:
        if not self._is_object_store:
            with _as_os_error():
                self.filesystem.makedirs(self._key(folder), exist_ok=True)

    def flush(self, folder: str) -> None:
        """That is the server's job."""

    def _headers(self, path: str) -> dict[str, str]:
        """Without its type, a browser downloads a page from S3 in place of showing it."""
        kind = CONTENT_TYPES.get(posixpath.splitext(path)[1])
        return (
            {"ContentType": kind, "MetadataDirective": "REPLACE"} if kind and "s3" in self.filesystem.protocol else {}
        )

    def _key(self, path: str) -> str:
        return f"{self._prefix}/{path}".rstrip("/")


@contextmanager
def open_store(config: Config) -> Iterator[Store]:
    """The config's output. Whatever goes wrong with it inside the block becomes a sentence."""
    try:
        with closing(_store_at(config.output)) as store:
            yield store
    except OutputError:
        raise
    except OSError as error:
        fault = f"the output {without_password(config.output)} cannot be used: {error}"
        if isinstance(error, WRONG_PLACE) or error.errno == errno.EROFS:
            raise InputError(f"{fault}; {WRONG_PLACE_MEND}") from None
        mend = "free some space" if error.errno in (errno.ENOSPC, errno.EDQUOT) else "mend that"
        raise OutputError(f"{fault}; no published plan is lost, so {mend} and run again") from error


def require_usable_kind(location: str) -> None:
    """Refuse a URL at which plans cannot be published safely. Connects to nothing."""
    shown = f"the output {without_password(location)}"
    try:
        kind = filesystem_class(location)
    except ImportError as error:
        raise InputError(f"{shown} needs another package: {how_to_install(location, error)}") from None
    except ValueError:
        raise InputError(f"{shown} is no folder or known URL; use {OUTPUTS}") from None
    copies_objects = kind.async_impl and kind._cp_file is not AsyncFileSystem._cp_file
    if not (copies_objects or protocol_of(location) in ("file", "local", "memory", *FILE_SERVERS)):
        raise InputError(f"{shown} is of a kind in which wasteroute cannot replace files safely; use {OUTPUTS}")


def _store_at(location: str) -> Store:
    if "://" not in location:
        return LocalStore(str(Path(location).absolute()))
    require_usable_kind(location)
    try:
        is_local = filesystem_class(location) is LocalFileSystem
        return LocalStore(url_to_fs(location)[1]) if is_local else RemoteStore(location)
    except ValueError as error:
        raise InputError(f"the output is no folder or known URL ({error}); use {OUTPUTS}") from None


@contextmanager
def _as_os_error() -> Iterator[None]:
    """Each store's client has errors of its own, such as for a lost connection or missing credentials."""
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        raise OSError(str(error) or type(error).__name__) from error
