"""What a name such as multilsb/SET1_01, tr12-30+carry or plant-30-6-18-1+warehouse stands for."""

import hashlib
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from lsopt.bench.variants import VARIANTS, with_rule
from lsopt.errors import InputError
from lsopt.files.instances import read
from lsopt.plant.instance import Instance
from lsopt.records.inputs import digest

_PUBLIC = {"multilsb": ".dat", "derstroff": ".dat", "tablets": ".dat", "trigeiro": ".DAT"}


class MissingFileError(InputError):
    """A file that lsopt does not ship is not in the user's folder. The text is its path there."""


@dataclass(frozen=True)
class Case:
    """An instance, the rules added to it, and the model that it is solved under."""

    source: str
    rules: tuple[str, ...] = ()
    model: str = "standard"
    public_name: str = ""

    def instance(self) -> Instance:
        instance = read(self.source)
        for rule in self.rules:
            instance = with_rule(instance, rule)
        model = [] if self.model == "standard" else [Path(self.model).stem]
        name = "+".join([self.public_name or instance.name, *self.rules, *model])
        return replace(instance, name=name)

    def checksum(self, instance: Instance) -> str:
        """Of the data and the model file, so that no cost of another problem is taken for its."""
        if self.model == "standard":
            return instance.checksum()
        both = f"{instance.checksum()} {digest(Path(self.model))}"
        return hashlib.sha256(both.encode()).hexdigest()


def find_case(name: str, folder: str | os.PathLike[str] | None = None) -> Case:
    """`folder` holds the public instances in data/, and the model files in models/."""
    base, *additions = [name] if os.path.exists(name) else re.split(r"\+(?=[\w-]+(?:\+|$))", name)
    models = [addition for addition in additions if addition not in VARIANTS]
    if len(models) > 1:
        rules = ", ".join(VARIANTS)
        raise InputError(f"{name}: only one model file can be added; the rules are {rules}")
    case = Case(base, tuple(addition for addition in additions if addition in VARIANTS))
    collection, slash, _ = base.partition("/")
    if slash and collection in _PUBLIC and not os.path.exists(base):
        source = _file_in(folder, f"data/{base}{_PUBLIC[collection]}")
        case = replace(case, source=source, public_name=base)
    return replace(case, model=_file_in(folder, f"models/{models[0]}.py")) if models else case


def _file_in(folder: str | os.PathLike[str] | None, path: str) -> str:
    if folder is None or not Path(folder, path).is_file():
        raise MissingFileError(path)
    return str(Path(folder, path))
