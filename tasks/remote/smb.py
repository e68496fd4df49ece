"""Windows shares, by smbprotocol."""

import datetime as dt
import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import smbclient
from fsspec.implementations.smb import SMBFileSystem
from smbprotocol.exceptions import EndOfFile, LogonFailure, SMBAuthenticationError, SMBOSError
from smbprotocol.header import NtStatus

from tasks.remote.server import ServerPaths

BLOCK_BYTES = 2**20
ERRNOS = {
    NtStatus.STATUS_ACCESS_DENIED: errno.EACCES,
    NtStatus.STATUS_DISK_FULL: errno.ENOSPC,
    NtStatus.STATUS_DELETE_PENDING: errno.ENOENT,
    NtStatus.STATUS_SHARING_VIOLATION: errno.EBUSY,
}


class SMB(ServerPaths, SMBFileSystem):
    protocol = SMBFileSystem.protocol
    cachable = False  # smbclient keeps the connection, and needs the login again once the server has hung up

    def __init__(self, host: str, share_access: str = "rwd", **options: Any) -> None:
        """By default a reader would lock out the writer of the same file."""
        try:
            super().__init__(host, share_access=share_access, **options)
        except (LogonFailure, SMBAuthenticationError):
            raise PermissionError("the server refuses the login") from None

    def info(self, path: str, **options: Any) -> dict[str, Any]:
        path = self._strip_protocol(path)
        with _usual_errors():
            return dict(super().info(path, **options), name=path)

    def ls(self, path: str, detail: bool = True, **options: Any) -> list[Any]:
        with _usual_errors():
            return list(super().ls(self._strip_protocol(path), detail, **options))

    def modified(self, path: str) -> dt.datetime:
        """DuckDB asks for it, by URL."""
        return dt.datetime.fromtimestamp(self.info(path)["mtime"], dt.UTC)

    def makedirs(self, path: str, exist_ok: bool = False) -> None:
        with _usual_errors():
            super().makedirs(path, exist_ok)

    def cat_file(self, path: str, start: int | None = None, end: int | None = None, **_: Any) -> bytes:
        blocks = []
        # The file may shrink while it is read, as a lease does when it is renewed.
        with _usual_errors(), self.open(path, block_size=0) as file, suppress(EndOfFile):
            while block := file.read(BLOCK_BYTES):
                blocks.append(block)
        return b"".join(blocks)[start:end]

    def pipe_file(self, path: str, value: bytes, **_: Any) -> None:
        with _usual_errors(), self.open(path, "wb") as file:
            file.write(value)

    def mv(self, path1: str, path2: str, *_: Any, **__: Any) -> None:
        """fsspec's own does not replace the target."""
        source, target = (rf"\\{self.host}{path}".replace("/", "\\") for path in (path1, path2))
        with _usual_errors():
            smbclient.replace(source, target, port=self._port)

    def _rm(self, path: str) -> None:
        with _usual_errors():
            super()._rm(path)


@contextmanager
def _usual_errors() -> Iterator[None]:
    """smbclient's error for a missing file is no FileNotFoundError."""
    try:
        yield
    except SMBOSError as error:
        raise OSError(ERRNOS.get(error.ntstatus, error.errno), error.strerror, error.filename) from None
