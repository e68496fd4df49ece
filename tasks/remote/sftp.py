"""SFTP, by paramiko."""

import socket
from contextlib import suppress
from typing import Any

import paramiko
from fsspec.implementations.sftp import SFTPFileSystem

from tasks.remote.server import TIMEOUT_S, FileServer


class SFTP(FileServer, SFTPFileSystem):
    protocol = SFTPFileSystem.protocol

    def _connect(self) -> None:
        """Unlike fsspec, refuse a key that differs from the one in known_hosts, and give up on a silent server."""
        self.client = paramiko.SSHClient()
        self.client.load_system_host_keys()
        self.client.set_missing_host_key_policy(getattr(self, "host_key_policy", paramiko.AutoAddPolicy))
        options = {name: value for name, value in self.ssh_kwargs.items() if name != "use_listings_cache"}
        try:
            self.client.connect(self.host, **{"timeout": TIMEOUT_S} | options)
        except paramiko.AuthenticationException as error:
            self.close()
            raise PermissionError(f"the server refuses the login ({error})") from None
        except paramiko.BadHostKeyException:
            self.close()
            raise PermissionError("the server's key is not the one in ~/.ssh/known_hosts") from None
        self.client.get_transport().sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.ftp = self.client.open_sftp()
        self.ftp.get_channel().settimeout(TIMEOUT_S)

    def close(self) -> None:
        self.client.close()

    def __del__(self) -> None:
        with suppress(Exception):
            self.close()

    def cat_file(self, path: str, start: int | None = None, end: int | None = None, **_: Any) -> bytes:
        """fsspec's own needs a `size` that paramiko's files lack."""
        with self.ftp.open(self._strip_protocol(path), "rb") as file:
            file.prefetch()
            return bytes(file.read()[start:end])

    def _open(self, path: str, mode: str = "rb", **options: Any) -> Any:
        file = super()._open(path, mode, **options)
        file.filesystem = self  # so that the connection lasts as long as the file
        return file

    def _make_folder(self, path: str) -> None:
        self.ftp.mkdir(path)

    def _rename(self, source: str, target: str) -> None:
        try:
            self.ftp.posix_rename(source, target)
        except OSError as error:
            if error.errno or isinstance(error, TimeoutError):
                raise
            self.ftp.rename(source, target)  # the server lacks OpenSSH's extension
