"""FTP, whose reply 550 stands for a missing file and a forbidden one alike."""

import datetime as dt
import errno
import ftplib
import io
import posixpath
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from fsspec.implementations.ftp import FTPFileSystem, _mlsd2

from tasks.remote.server import FileServer

Answer = TypeVar("Answer")

UNKNOWN_COMMAND = ("500", "502")
FULL = ("452", "552")


class FTP(FileServer, FTPFileSystem):
    protocol = FTPFileSystem.protocol

    def _connect(self) -> None:
        with _replies():
            super()._connect()

    def close(self) -> None:
        self.ftp.close()

    def ls(self, path: str, detail: bool = True, **_: Any) -> list[Any]:
        """fsspec's own gives an empty list when the server is busy or refuses."""
        path = self._strip_protocol(path)
        if (entries := self.dircache.get(path)) is None:
            listed = [(posixpath.basename(name), facts) for name, facts in self._about(path, self._list)]
            self.dircache[path] = entries = [
                facts | {"name": posixpath.join(path, name), "size": int(facts.get("size", 0)), "type": kind}
                for name, facts in listed
                if name not in (".", "..") and facts["type"] not in ("cdir", "pdir")
                for kind in ["directory" if facts["type"] == "dir" else "file"]
            ]
        return entries if detail else sorted(entry["name"] for entry in entries)

    def cat_file(self, path: str, start: int | None = None, end: int | None = None, **_: Any) -> bytes:
        return self._about(self._strip_protocol(path), self._download)[start:end]

    def modified(self, path: str) -> dt.datetime:
        """DuckDB asks for it."""
        stamp = self._about(self._strip_protocol(path), lambda path: self.ftp.sendcmd(f"MDTM {path}"))
        return dt.datetime.strptime(stamp[4:18], "%Y%m%d%H%M%S").replace(tzinfo=dt.UTC)

    def pipe_file(self, path: str, value: bytes, **_: Any) -> None:
        with self._changing():
            self.ftp.storbinary(f"STOR {self._strip_protocol(path)}", io.BytesIO(value), self.blocksize)

    def _open(self, path: str, mode: str = "rb", **options: Any) -> Any:
        """Reads in one transfer: fsspec's own starts and aborts one for each block."""
        return io.BytesIO(self.cat_file(path)) if mode == "rb" else super()._open(path, mode, **options)

    def _rm(self, path: str) -> None:
        self._about(self._strip_protocol(path), self.ftp.delete)
        self.invalidate_cache()

    def _make_folder(self, path: str) -> None:
        with self._changing():
            self.ftp.mkd(path)

    def _rename(self, source: str, target: str) -> None:
        with self._changing():
            self.ftp.rename(source, target)

    def _download(self, path: str) -> bytes:
        self.ftp.retrbinary(f"RETR {path}", (content := io.BytesIO()).write, self.blocksize)
        return content.getvalue()

    def _list(self, path: str) -> list[tuple[str, dict[str, str]]]:
        try:
            return list(self.ftp.mlsd(path))
        except ftplib.error_perm as error:
            if not str(error).startswith(UNKNOWN_COMMAND):
                raise
        return list(_mlsd2(self.ftp, path))

    @contextmanager
    def _changing(self) -> Iterator[None]:
        self.invalidate_cache()
        with _replies():
            yield

    def _about(self, path: str, command: Callable[[str], Answer], attempts: int = 3) -> Answer:
        """A refusal means a missing file only if its folder does not list it."""
        try:
            with _replies():
                return command(path)
        except PermissionError:
            if self._kind(path) is None:
                raise FileNotFoundError(errno.ENOENT, "No such file or directory", path) from None
            if attempts == 1:
                raise
        return self._about(path, command, attempts - 1)  # another writer may just have made it


@contextmanager
def _replies() -> Iterator[None]:
    try:
        yield
    except (ftplib.Error, EOFError) as error:
        if str(error).startswith(FULL):
            raise OSError(errno.ENOSPC, str(error)) from None
        kind = PermissionError if isinstance(error, ftplib.error_perm) else ConnectionError
        raise kind(f"the server answers {error}" if str(error) else "the server hung up") from None
