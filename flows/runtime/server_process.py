"""A Prefect server on 127.0.0.1 that ends with the process that started it, however that one ends.

Run as a script, with a port and `temporary` or `full`. A temporary server has no UI and schedules nothing.
"""

import gc
import os
import sys
import threading
from importlib.machinery import FileFinder


def exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the parent's end of the pipe closes
    os._exit(0)


def skip_working_folder(path_entry: str) -> FileFinder:
    """A path hook. Prefect's migrations put "." on `sys.path`, where a user's module could shadow Python's."""
    if path_entry != ".":
        raise ImportError
    return FileFinder(path_entry)  # with no loaders, it finds no module


def serve_api(port: int, temporary: bool) -> None:
    import uvicorn
    from prefect.server.api.server import create_app

    uvicorn.run(create_app(ephemeral=temporary), host="127.0.0.1", port=port, log_level="warning", lifespan="on")


if __name__ == "__main__":
    gc.set_threshold(50_000)  # frequent collections slow Prefect's start by a tenth
    sys.path_hooks.insert(0, skip_working_folder)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    serve_api(int(sys.argv[1]), sys.argv[2] == "temporary")
