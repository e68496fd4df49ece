"""What the clients for file servers have in common."""

import posixpath
import re
from typing import Any

from fsspec import AbstractFileSystem
from fsspec.utils import infer_storage_options, stringify_path

TIMEOUT_S = 60
SERVER = re.compile(r"^\w+://[^/]*")


class ServerPaths(AbstractFileSystem):
    """All that follows the host is the path. fsspec would cut it at a glob's ? or at a # in a name."""

    root_marker = "/"

    @classmethod
    def _strip_protocol(cls, path: Any) -> str:
        return "/" + SERVER.sub("", stringify_path(path)).strip("/")

    @staticmethod
    def _get_kwargs_from_urls(url: str) -> dict[str, Any]:
        parts = infer_storage_options(server[0]) if (server := SERVER.match(url)) else {}
        return {key: parts[key] for key in ("host", "port", "username", "password") if key in parts}


class FileServer(ServerPaths):
    """One connection, for one thread. These servers give the same error for most causes, so the cause is looked up."""

    cachable = False  # a server hangs up between two nights

    def makedirs(self, path: str, exist_ok: bool = False) -> None:
        """Another writer may make the same folder at the same time."""
        path = self._strip_protocol(path)
        if self._kind(path) != "directory":
            self.makedirs(posixpath.dirname(path), exist_ok=True)
            try:
                self._make_folder(path)
            except OSError:
                if self._kind(path) != "directory":
                    raise
        elif not exist_ok:
            raise FileExistsError(path)

    def mv(self, path1: str, path2: str, **_: Any) -> None:
        """Replaces the target: in one step if the server can, which those on Windows may not."""
        source, target = self._strip_protocol(path1), self._strip_protocol(path2)
        try:
            self._rename(source, target)
        except (TimeoutError, ConnectionError):
            raise
        except OSError:
            if self._kind(source) is None:
                raise FileNotFoundError(source) from None
            if self._kind(target) != "file":
                raise
            self.rm_file(target)
            self._rename(source, target)

    def _kind(self, path: str) -> str | None:
        """Unlike isdir() and isfile(), this does not take a lost connection for a missing file."""
        try:
            return "directory" if path == "/" else str(self.info(path)["type"])
        except FileNotFoundError:
            return None

    def close(self) -> None:
        raise NotImplementedError

    def _make_folder(self, path: str) -> None:
        raise NotImplementedError

    def _rename(self, source: str, target: str) -> None:
        raise NotImplementedError
