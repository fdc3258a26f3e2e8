"""Make imports quick: they are most of the time that a command takes."""

import gc
import marshal
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from importlib.machinery import FileFinder, SourceFileLoader
from importlib.util import MAGIC_NUMBER, LazyLoader, find_spec, module_from_spec, source_hash
from pathlib import Path
from threading import RLock
from types import CodeType
from typing import Any

from mgcore.cache_folder import keep, recall

_PACKAGE = Path(__file__).parent
_PVLIB_MODULES = ("atmosphere", "iam", "irradiance", "solarposition", "temperature")


class _KeptOutside(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        source = self.get_data(self.path)
        place = zlib.crc32(f"{_PACKAGE}{sys.flags.optimize}".encode(errors="replace"))
        name, mark = f"{sys.implementation.cache_tag}-{place:x}/{fullname}", MAGIC_NUMBER + source_hash(source)
        with suppress(EOFError, ValueError, TypeError):  # none is kept, or it is damaged
            return marshal.loads(recall(name, mark) or b"")
        code = self.source_to_code(source, self.path)
        keep(name, mark, marshal.dumps(code))
        return code


def _finder(folder: str) -> FileFinder:
    if not Path(folder).is_relative_to(_PACKAGE):
        raise ImportError  # the next hook takes it
    return FileFinder(folder, (_KeptOutside, [".py"]))


def keep_bytecode_outside() -> None:
    """Keep the bytecode of our own modules in the cache folder, since mgcore writes nothing into its own.

    `sys.pycache_prefix` would do so too, but Python would then ignore the bytecode that came with every library.
    """
    if _finder not in sys.path_hooks:
        sys.path_hooks.insert(0, _finder)
        sys.path_importer_cache.pop(str(_PACKAGE), None)


def _put_off_numpys_tools() -> None:
    """scipy asks numpy for all its names, which would import a Fortran parser and a test library that nothing uses."""
    import numpy

    for name in ("f2py", "testing"):
        if f"numpy.{name}" not in sys.modules and (spec := find_spec(f"numpy.{name}")) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = vars(numpy)[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)


def _import_part_of_pvlib() -> None:
    """Import only the modules that our models use. All of pvlib brings HDF5, a web client and more of scipy.

    The rest comes with the first `from pvlib import` of any other name. `import pvlib.pvsystem` would fail.
    """
    if "pvlib" in sys.modules or not (spec := find_spec("pvlib")) or not (loader := spec.loader):
        return
    sys.modules["pvlib"] = package = module_from_spec(spec)

    lock, has_begun = RLock(), False

    def import_the_rest(name: str) -> Any:
        nonlocal has_begun
        with lock:  # a second visitor must not find it half made
            if not (has_begun or name.startswith("__")):  # tools that look through every module ask for such names
                has_begun = True
                loader.exec_module(package)
        if name not in vars(package):
            raise AttributeError(f"module 'pvlib' has no attribute {name!r}")
        return vars(package)[name]

    try:
        for module in _PVLIB_MODULES:
            import_module(f"pvlib.{module}")
        vars(package)["__getattr__"] = import_the_rest
    except (ImportError, AttributeError):  # in another release they may depend on the order of its own imports
        for module in [module for module in sys.modules if module.partition(".")[0] == "pvlib"]:
            del sys.modules[module]


@contextmanager
def first_imports() -> Iterator[None]:
    """Around the first imports, but only in a process that is all ours: a user's script needs its libraries whole."""
    gc.disable()  # the libraries' million objects never die, yet the collector would keep looking at them
    try:
        _put_off_numpys_tools()
        _import_part_of_pvlib()
        yield
    finally:
        gc.freeze()
        gc.enable()
