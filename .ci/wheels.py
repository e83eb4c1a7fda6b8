"""Check that the dependencies resolve to wheels on other platforms, with and without the pins.

Run it with Python 3.11 or later. It downloads the wheels, and runs none of them.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import tomllib
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
# The wheel's tags, sys_platform and platform_machine.
PLATFORMS = {
    "Windows": (["win_amd64"], "win32", "AMD64"),
    "macOS on ARM": (["macosx_14_0_arm64"], "darwin", "arm64"),
    "macOS on Intel": (["macosx_14_0_x86_64"], "darwin", "x86_64"),
    "Linux on ARM": (
        [f"manylinux_2_{minor}_aarch64" for minor in range(17, 29)] + ["manylinux2014_aarch64"],
        "linux",
        "aarch64",
    ),
}
PURE_WITHOUT_A_WHEEL = "antlr4-python3-runtime==4.9.*"  # for Hydra; it needs no compiler


def applying(lines: list[str], environment: dict[str, str]) -> list[str]:
    """pip would judge the markers by this machine."""
    wanted = [Requirement(text) for line in lines if (text := line.partition("#")[0].strip())]
    return [
        f"{each.name}{each.specifier}"
        for each in wanted
        if each.marker is None or each.marker.evaluate(environment)
    ]


def pip(*arguments: object) -> bool:
    return subprocess.run([sys.executable, "-m", "pip", "-q", *map(str, arguments)]).returncode == 0


def main(scratch: Path, python: str) -> int:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    pip("wheel", "-w", scratch, PURE_WITHOUT_A_WHEEL)
    failures = 0
    for name, (tags, system, machine) in PLATFORMS.items():
        markers = {"sys_platform": system, "platform_machine": machine, "python_version": python}
        (scratch / "pins.txt").write_text("\n".join(applying(pins, markers)), "utf-8")
        command = ["download", "-d", scratch, "-f", scratch, "--only-binary=:all:"]
        command += [f"--python-version={python}", *(f"--platform={tag}" for tag in tags)]
        command += applying(project["dependencies"], markers)
        for kind, options in {"pinned": ["-c", scratch / "pins.txt"], "latest": []}.items():
            resolves = pip(*command, *options)
            print(f"{name}, Python {python}, {kind}: {'ok' if resolves else 'FAILED'}", flush=True)
            failures += not resolves
    return failures


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(sum(main(Path(folder), python) for python in sys.argv[1:] or ["3.11"]))
