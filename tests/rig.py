"""Throwaway servers on loopback, for tests and benchmarks: PostgreSQL, Redis, and the product itself."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar

import psycopg
import requests

ROOT = Path(__file__).resolve().parent.parent
WBT = [sys.executable, str(ROOT / "manage.py")]
T = TypeVar("T")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def wait_for(condition: Callable[[], T | None], what: str, seconds: float = 90) -> T:
    """A costly `condition` is asked less often, to leave the processor to the work that is waited for."""
    deadline = time.monotonic() + seconds
    while (asked := time.monotonic()) < deadline:
        with suppress(OSError, psycopg.OperationalError):
            if found := condition():
                return found
        time.sleep(min(0.1 + 4 * (time.monotonic() - asked), 0.5))
    raise TimeoutError(f"Gave up waiting for {what}.")


def postgres_folder() -> Path | None:
    found: list[Path | str] = [
        *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")),
        *filter(None, [shutil.which("initdb")]),
    ]
    return Path(found[-1]).resolve().parent if found else None


class Process:
    """A process group that was started here, and is ended by its id."""

    def __init__(self, command: Sequence[str], log: Path, **options: Any) -> None:
        self.log = log
        with log.open("ab") as out:
            self.popen = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=out, stderr=out, start_new_session=True, **options
            )

    def kill(self) -> None:
        """As kill -9 does, to it and its children."""
        if self.popen.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()


class Server:
    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="wbt-rig-"))
        self.port = free_port()

    def start(self) -> None:
        raise NotImplementedError

    def stop(self) -> None:
        raise NotImplementedError

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)


class Postgres(Server):
    """`durable=False` skips the disk syncs, for tests that never crash the machine."""

    def __init__(self, *, durable: bool = False) -> None:
        super().__init__()
        self.options = f"-p {self.port} -h 127.0.0.1 -k {self.folder} -c fsync={'on' if durable else 'off'}"
        self.user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run("initdb", "--no-sync", "--auth=trust", "--username=wbt", "--encoding=UTF8", "--locale=C.UTF-8")

    def _run(self, program: str, *arguments: str, check: bool = True) -> None:
        command = [f"{postgres_folder()}/{program}", "-D", str(self.folder / "data"), *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=check, stdout=subprocess.DEVNULL)

    def start(self) -> None:
        self._run("pg_ctl", "start", "--wait", "-l", str(self.folder / "log"), "-o", self.options)

    def stop(self) -> None:
        """Without a checkpoint, so the next start recovers as after a crash."""
        self._run("pg_ctl", "stop", "--mode=immediate", check=False)

    @property
    def url(self) -> str:
        return f"postgres://wbt@127.0.0.1:{self.port}/postgres"


def new_database(server_url: str) -> str:
    name = f"wbt_{uuid.uuid4().hex}"
    with psycopg.connect(server_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}".encode())
    return f"{server_url.rpartition('/')[0]}/{name}"


class Redis(Server):
    def start(self) -> None:
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--appendonly", "no"]
        self.process = Process(command, self.folder / "log", cwd=self.folder)
        wait_for(lambda: socket.create_connection(("127.0.0.1", self.port)).close() is None, "Redis")  # type: ignore[func-returns-value]

    def stop(self) -> None:
        self.process.kill()

    @property
    def url(self) -> str:
        return f"redis://127.0.0.1:{self.port}/0"


class Installation(Server):
    """The product with a data folder of its own. Entering it starts nothing yet."""

    def __init__(self, wbt: Sequence[str] = WBT, **environment: str) -> None:
        super().__init__()
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("WBT_", "DJANGO_", "DATABASE_", "REDIS_", "PYTHONDONTWRITEBYTECODE"))
        }
        self.environment = (
            inherited
            | {"WBT_DATA_DIR": str(self.folder / "data"), "WBT_API_RATE": "1000000", "WBT_BACKUP_HOURS": "0"}
            | environment
        )
        self.wbt = list(wbt)
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes: list[Process] = []

    def start(self) -> None:
        pass

    def stop(self) -> None:
        for process in self.processes:
            process.kill()

    def run(self, *arguments: object, check: bool = True) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(
            [*self.wbt, *map(str, arguments)], env=self.environment, cwd=self.folder, capture_output=True, text=True
        )
        if check and done.returncode:
            raise RuntimeError(done.stderr)
        return done

    def python(self, code: str) -> str:
        """Run `code` inside the installation, and return what it prints."""
        return self.run("shell", "--no-imports", "--command", code).stdout.strip()

    def spawn(self, *arguments: object) -> Process:
        process = Process([*self.wbt, *map(str, arguments)], self.folder / "log", env=self.environment, cwd=self.folder)
        self.processes.append(process)
        return process

    def serve(self, *arguments: object) -> Process:
        process = self.spawn("serve", "--port", self.port, *arguments)
        self.wait_until_healthy(process)
        return process

    def wait_until_healthy(self, process: Process) -> None:
        def healthy() -> bool:
            if process.popen.poll() is not None:
                raise RuntimeError(self.printed)
            return requests.get(f"{self.url}/healthz", timeout=60).ok

        wait_for(healthy, "the web server")

    @property
    def printed(self) -> str:
        return (self.folder / "log").read_text()

    @property
    def setup_link(self) -> str:
        return re.findall(r"http\S+/setup/\S+", self.printed)[-1]

    @property
    def passwords(self) -> dict[str, str]:
        return dict(re.findall(r"(demo-\w+) +(\S+)", self.printed))

    def copy_of(self, folder: Path) -> Self:
        """Take over the data and the printed passwords of a stopped installation."""
        shutil.copytree(folder, self.folder, dirs_exist_ok=True)
        return self


class Member(requests.Session):
    """Talks to an installation as a signed-in browser does."""

    def __init__(self, url: str, username: str, password: str) -> None:
        super().__init__()
        self.url, self.trust_env = url, False
        self.get(f"{url}/sign-in/")
        if "/sign-in/" in self.send_form("/sign-in/", username=username, password=password).url:
            raise RuntimeError(f"{username} could not sign in.")

    def send_form(self, path: str, **fields: Any) -> requests.Response:
        return self.post(self.url + path, {"csrfmiddlewaretoken": self.cookies["csrftoken"], **fields}, timeout=60)

    def send_edits(self, path: str, edits: dict[str, tuple[str, list[str]]]) -> requests.Response:
        """Each cell's new text, with the texts seen there before."""
        body = {"edits": {cell: {"text": text, "bases": bases} for cell, (text, bases) in edits.items()}}
        return self.post(
            self.url + path,
            json=body,
            headers={"X-CSRFToken": self.cookies["csrftoken"] or "", "Accept": "application/json"},
            timeout=60,
        )

    def new_token(self, *scopes: str) -> str:
        return re.findall(
            r'id="token">([^<]+)', self.send_form("/account/", name="rig", days=1, scopes=list(scopes)).text
        )[0]
