"""File servers on 127.0.0.1, each over a folder. They yield the URL of that folder."""

import asyncio
import getpass
import os
import shutil
import signal
import socket
import subprocess
import threading
from contextlib import contextmanager

import pytest
from tenacity import Retrying, stop_after_delay, wait_fixed

PASSWORD = "s3cret"


@contextmanager
def sftp_server(folder, replaces=True):
    """Without `replaces` it lacks OpenSSH's extension for renaming over a file."""
    import asyncssh

    class Login(asyncssh.SSHServer):
        def password_auth_supported(self):
            return True

        def validate_password(self, username, password):
            return password == PASSWORD

    class Files(asyncssh.SFTPServer):
        def __init__(self, channel):
            super().__init__(channel, chroot=bytes(folder))

        def posix_rename(self, old, new):
            if not replaces:
                raise asyncssh.SFTPOpUnsupported("unsupported")
            return super().posix_rename(old, new)

    async def listen():
        key = asyncssh.generate_private_key("ssh-ed25519")
        options = {"server_factory": Login, "server_host_keys": [key], "sftp_factory": Files, "gss_host": None}
        return await asyncssh.listen("127.0.0.1", 0, **options)

    async def stop():
        server.close()
        for task in (others := asyncio.all_tasks() - {asyncio.current_task()}):
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)

    loop = asyncio.new_event_loop()
    server = loop.run_until_complete(listen())
    (thread := threading.Thread(target=loop.run_forever, daemon=True)).start()
    try:
        yield f"sftp://city:{PASSWORD}@127.0.0.1:{server.get_port()}"
    finally:
        asyncio.run_coroutine_threadsafe(stop(), loop).result(30)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()


@contextmanager
def ftp_server(folder, replaces=True, rights="elradfmw"):
    """Without `replaces` it is like one on Windows: no renaming over a file, and no MLSD."""
    from pyftpdlib.authorizers import DummyAuthorizer
    from pyftpdlib.handlers import FTPHandler
    from pyftpdlib.ioloop import IOLoop
    from pyftpdlib.servers import FTPServer

    class Handler(FTPHandler):
        authorizer, auth_failed_timeout = DummyAuthorizer(), 0.001
        proto_cmds = {name: rule for name, rule in FTPHandler.proto_cmds.items() if replaces or name != "MLSD"}

        def ftp_RNTO(self, path):  # noqa: N802
            if not replaces and self.fs.lexists(path):
                return self.respond("550 The file exists.")
            return super().ftp_RNTO(path)

    Handler.authorizer.add_user("city", PASSWORD, str(folder), rights)
    server, done = FTPServer(("127.0.0.1", 0), Handler, IOLoop()), threading.Event()

    def serve():
        while not done.is_set():
            server.ioloop.loop(0.01, blocking=False)
        server.close_all()

    (thread := threading.Thread(target=serve, daemon=True)).start()
    try:
        yield f"ftp://city:{PASSWORD}@127.0.0.1:{server.address[1]}"
    finally:
        done.set()
        thread.join()


@contextmanager
def smb_server(folder):
    """Samba, with all its state beside the folder."""
    import smbclient

    smbd = shutil.which("smbd", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not smbd and not os.environ.get("WASTEROUTE_TEST_SAMBA"):
        pytest.skip("needs Samba")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    (state := folder.with_name("samba")).mkdir()
    places = ("private dir", "lock directory", "state directory", "cache directory", "pid directory", "ncalrpc dir")
    settings = [
        "[global]",
        "interfaces = 127.0.0.1",
        "bind interfaces only = yes",
        f"smb ports = {port}",
        "disable netbios = yes",
        "host msdfs = no",
        "load printers = no",
        "multicast dns register = no",
        f"log file = {state}/log",
        *(f"{place} = {state}" for place in places),
        "[waste]",
        f"path = {folder}",
        "read only = no",
    ]
    (config := state / "smb.conf").write_text("\n".join(settings))
    add_user = ["pdbedit", "-s", config, "-a", "-t", "-u", user := getpass.getuser()]
    subprocess.run(add_user, input=f"{PASSWORD}\n" * 2, text=True, check=True, capture_output=True)
    command = [smbd, "--foreground", "--no-process-group", "-s", config, "-l", state]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as process:
        try:
            Retrying(stop=stop_after_delay(30), wait=wait_fixed(0.05))(
                socket.create_connection, ("127.0.0.1", port)
            ).close()
            yield f"smb://{user}:{PASSWORD}@127.0.0.1:{port}/waste"
        finally:
            smbclient.reset_connection_cache(fail_on_error=False)
            os.killpg(process.pid, signal.SIGTERM)
