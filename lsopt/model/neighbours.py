"""The user's own modules that a model file imports: from beside it, or from the working folder."""

import ast
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import invalidate_caches
from pathlib import Path
from types import ModuleType


class Neighbours:
    """They are importable only while the model's code runs, so two models never share one."""

    def __init__(self, model_file: Path, home: Path) -> None:
        self._file = home / model_file
        self._folders = list(dict.fromkeys([self._file.resolve().parent, home.resolve()]))
        self._modules: dict[str, ModuleType] = {}

    @contextmanager
    def importable(self) -> Iterator[None]:
        added, known = [str(folder) for folder in self._folders], set(sys.modules)
        wrote_no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        sys.path[:0] = added
        sys.modules.update({n: m for n, m in self._modules.items() if n not in known})
        invalidate_caches()
        try:
            yield
        finally:
            new = sys.modules.keys() - known
            own = {name for name in new if "." not in name and self._is_own(sys.modules[name])}
            self._modules |= {n: sys.modules.pop(n) for n in new if n.partition(".")[0] in own}
            sys.dont_write_bytecode = wrote_no_bytecode
            for folder in added:
                with suppress(ValueError):
                    sys.path.remove(folder)

    def files(self) -> dict[str, Path]:
        """By the place that each must have beside a copy of the model. No code is run."""
        found: dict[str, Path] = {}
        waiting: list[tuple[Path, Sequence[str]]] = [(self._file, ())]
        while waiting:
            for name in _imports(*waiting.pop()):
                for place, file in self._files_of(name):
                    if place.as_posix() not in found and file != self._file.resolve():
                        found[place.as_posix()] = file
                        waiting.append((file, place.parent.parts))
        return found

    def _files_of(self, name: Sequence[str]) -> Iterator[tuple[Path, Path]]:
        if name[0] == "lsopt" or not all(part.isidentifier() for part in name):
            return
        for length in range(1, len(name) + 1):
            stem = Path(*name[:length])
            places = (stem / "__init__.py", stem.with_suffix(".py"))
            files = [(p, f / p) for f in self._folders for p in places if (f / p).is_file()]
            yield from files[:1]

    def _is_own(self, module: ModuleType) -> bool:
        spec = getattr(module, "__spec__", None)
        if spec is None or not (spec.has_location or spec.submodule_search_locations):
            return False
        places = spec.submodule_search_locations or [spec.origin]
        return any(Path(place).parent in self._folders for place in places)


def _imports(file: Path, package: Sequence[str]) -> Iterator[list[str]]:
    """Every dotted name that the file may import, in a function too."""
    try:
        tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError, RecursionError):
        return  # running the file tells what is wrong
    for node in ast.walk(tree):
        match node:
            case ast.Import(names):
                yield from (alias.name.split(".") for alias in names)
            case ast.ImportFrom(module, names, level):
                base = package[: max(len(package) - level + 1, 0)] if level else ()
                parts = module.split(".") if module else []
                yield from ([*base, *parts, alias.name.replace("*", "__all__")] for alias in names)
            case ast.Call(
                ast.Name("import_module" | "__import__") | ast.Attribute(_, "import_module"),
                [ast.Constant(str(name)), *_],
            ):
                yield name.split(".")
