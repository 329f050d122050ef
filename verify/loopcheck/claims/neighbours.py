"""The modules beside a claims file. Each claims file gets its own copies, read afresh from their source."""

import builtins
import contextlib
import importlib.machinery
import importlib.util
import linecache
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

PREFIX = "loopcheck_claims_"
_LIBRARIES = tuple({sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")})


def is_library(module: str) -> bool:
    """Whether a module is Python's, ours, or imported from among the installed packages."""
    if module.partition(".")[0] in ("loopcheck", "hypothesis_dominance", *sys.stdlib_module_names):
        return True
    return str(getattr(sys.modules.get(module), "__file__", None)).startswith(_LIBRARIES)


class Neighbours:
    """Runs a claims file as the package ``name``, and imports the modules of its ``folder`` into that."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name, self.folder = name, str(folder)
        self._read: dict[Path, bytes] = {}
        self._builtins = vars(builtins) | {"__import__": self._import}
        self._importlib = ModuleType("importlib")
        vars(self._importlib).update(import_module=self.module, __getattr__=lambda n: getattr(importlib, n))

    @property
    def are_unchanged(self) -> bool:
        """Whether the files that were imported still hold the same text."""
        return all(path.is_file() and path.read_bytes() == text for path, text in self._read.items())

    def run(self, module: ModuleType, path: str, text: str) -> None:
        """Run the ``text`` of a file in ``module``. Messages quote that text, even if the file changes."""
        lines = [f"{line}\n" for line in text.split("\n")]  # splitlines would also break at a form feed
        linecache.cache[path] = (len(text), None, lines, path)
        vars(module).update(__builtins__=self._builtins, __neighbours__=self)
        exec(compile(text, path, "exec"), vars(module))

    @contextlib.contextmanager
    def on_path(self) -> Iterator[None]:
        """Let libraries such as ``pickle`` find the folder's modules, and keep them from the next file."""
        before = set(sys.modules)
        importlib.invalidate_caches()
        sys.path.append(self.folder)
        try:
            yield
        finally:
            sys.path.remove(self.folder)
            for name in set(sys.modules) - before:
                if self.resolve(name) != name:
                    del sys.modules[name]

    def resolve(self, name: str) -> str:
        """The name under which ``import name`` finds a module. A library goes before a file of its name."""
        top = name.partition(".")[0]
        if f"{self.name}.{top}" not in sys.modules:
            if is_library(top) or not (here := importlib.machinery.PathFinder.find_spec(top, [self.folder])):
                return name
            elsewhere = importlib.machinery.PathFinder.find_spec(top)
            if (
                elsewhere
                and elsewhere.origin
                and (not here.origin or elsewhere.origin.startswith(_LIBRARIES))
            ):
                return name
        return f"{self.name}.{name}"

    def module(self, name: str, package: str | None = None) -> ModuleType:
        """``importlib.import_module``, as the claims file and the modules beside it get it."""
        return self._import(importlib.util.resolve_name(name, package), fromlist=["__name__"])

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Sequence[str] = (), level: int = 0
    ) -> ModuleType:
        own = name if level else self.resolve(name)
        sys.meta_path.insert(0, self)
        try:
            module = builtins.__import__(own, globals, locals, fromlist, level)
        finally:
            sys.meta_path.remove(self)
        if own == name:
            return self._importlib if module is importlib else module
        return module if fromlist else sys.modules[self.resolve(name.partition(".")[0])]

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> Any:
        """Python's hook for finding a module."""
        spec = name.startswith(f"{self.name}.") and importlib.machinery.PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, importlib.machinery.SourceFileLoader):
            spec.loader = self  # type: ignore[assignment]
        return spec or None

    def create_module(self, spec: object) -> None:
        """Python's hook for making a module, which leaves that to Python."""

    def exec_module(self, module: ModuleType) -> None:
        """Python's hook for running a module. Its own would take an edit within a second for none."""
        path = Path(str(module.__file__))
        self._read[path] = path.read_bytes()
        self.run(module, str(path), importlib.util.decode_source(self._read[path]))
