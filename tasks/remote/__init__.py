"""Files behind a URL. fsspec's clients for file servers are replaced by ones that keep a local folder's promises."""

from importlib import import_module

import fsspec
from upath import UPath

FILE_SERVERS = {
    "sftp": "tasks.remote.sftp.SFTP",
    "ssh": "tasks.remote.sftp.SFTP",
    "ftp": "tasks.remote.ftp.FTP",
    "smb": "tasks.remote.smb.SMB",
}
EXTRAS = {"s3": "s3", "s3a": "s3", "sftp": "sftp", "ssh": "sftp", "smb": "smb"}


def protocol_of(location: str) -> str:
    return location.partition("://")[0] if "://" in location else "file"


def filesystem_class(location: str) -> type[fsspec.AbstractFileSystem]:
    """Connects to nothing. ValueError for an unknown protocol, and ImportError if its package is missing."""
    protocol = protocol_of(location)
    if protocol in FILE_SERVERS:
        module, _, name = FILE_SERVERS[protocol].rpartition(".")
        fsspec.register_implementation(protocol, getattr(import_module(module), name), clobber=True)
    return fsspec.get_filesystem_class(protocol)


def path_at(location: str) -> UPath:
    if protocol_of(location) in FILE_SERVERS:
        filesystem_class(location)
    return UPath(location)


def how_to_install(location: str, error: ImportError) -> str:
    extra = EXTRAS.get(protocol_of(location))
    return f"install wasteroute[{extra}]" if extra else str(error)
