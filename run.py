"""Start mgcore on a computer that has only Python 3.11 or later.

python run.py         install into .venv, and open the dashboard (takes the options of `mgcore app`)
python run.py test    install, and run the tests (takes pytest's options)
"""

import hashlib
import os
import re
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


# What pip says, and what that means. A lost connection also ends in "no matching distribution", so it comes first.
CAUSES = {
    "No space left|not enough space": "The disk is full. mgcore needs about 1.5 GB.",
    "Permission denied|Access is denied": "This folder cannot be written to. Move it to one of your own.",
    "CERTIFICATE_VERIFY_FAILED": "The index's certificate was refused. A proxy or a wrong clock can cause that.",
    "ConnectionError|ConnectTimeout|ReadTimeout|ProxyError|ProtocolError": (
        "The package index could not be reached. Check the connection, and run this again."
    ),
    "No matching distribution|ResolutionImpossible|Failed (building|to build)|subprocess-exited-with-error": (
        f"A library has no ready-made build for Python {sys.version.split()[0]} on this computer. "
        "Delete .venv and try Python 3.12, for which they all have one."
    ),
}


def cause_of(complaint: str) -> str:
    return next((cause for words, cause in CAUSES.items() if re.search(words, complaint)), "pip's message is above.")


def install(target: str) -> None:
    """Install once, and again whenever the dependencies change or the folder moves."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(recipe + f'{ROOT}{target}'.encode()).hexdigest()[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Installing into .venv. The first time takes a few minutes, and needs the internet.", flush=True)
    if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
        try:
            venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv first.")
    # The newest release of a library may have no ready-made build for this computer, while an older one has.
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary"]
    ran = subprocess.run([*pip, "--editable", target], cwd=ROOT, stderr=subprocess.PIPE, text=True, errors="replace")
    if ran.returncode:
        sys.exit(f"{ran.stderr}\nThe installation failed. {cause_of(ran.stderr)}")
    stamp.touch()


def prepare(*flags: str) -> None:
    """Compile once, and again whenever the code, the libraries or the place for the result change."""
    # numba goes by the time at which a file was changed, not by its content.
    files = [*sorted((ROOT / "mgcore").rglob("*.py")), *sorted(ENVIRONMENT.glob("installed-*"))]
    places = [os.environ.get(name) for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME")]
    state = hashlib.sha256(ascii([places, [(file, file.stat().st_mtime) for file in files]]).encode()).hexdigest()
    stamp = ENVIRONMENT / f"prepared{''.join(flags)}"
    if stamp.exists() and stamp.read_text() == state:
        return
    print("Compiling the calculations for this computer. This is done once.", flush=True)
    if subprocess.call([str(PYTHON), "-B", "-m", "mgcore", "prepare", *flags], cwd=ROOT):
        print("That failed, but mgcore can still start. It compiles each calculation at its first use.", flush=True)
    else:
        with suppress(OSError):
            stamp.write_text(state)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this is the one file that an older Python runs)
        sys.exit(f"mgcore needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    try:
        if arguments[:1] == ["test"]:
            install(".[test]")
            prepare("--all")
            command = ["pytest", *arguments[1:]]
        else:
            install(".")
            prepare()
            command = ["mgcore", "app", *arguments]
        return subprocess.call([str(PYTHON), "-B", "-m", *command], cwd=ROOT)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
