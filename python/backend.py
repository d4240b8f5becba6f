"""Builds the wheel: the package with the switchbench binary inside it.

pip calls build_wheel, which compiles the binary with Go. To pack one that is built already:

    python backend.py OS/ARCH BINARY DIR

With --licences it prints those of the binary's dependencies instead.
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parent

# The binary is static, so one wheel serves every Linux. Go 1.26 needs macOS 12.
PLATFORM_TAGS = {
    "linux/amd64": ["manylinux2014_x86_64", "manylinux_2_17_x86_64", "musllinux_1_1_x86_64"],
    "linux/arm64": ["manylinux2014_aarch64", "manylinux_2_17_aarch64", "musllinux_1_1_aarch64"],
    "darwin/amd64": ["macosx_12_0_x86_64"],
    "darwin/arm64": ["macosx_12_0_arm64"],
    "windows/amd64": ["win_amd64"],
    "windows/arm64": ["win_arm64"],
}

METADATA = """\
Metadata-Version: 2.1
Name: switchbench
Version: {version}
Summary: Simulate, plan and analyse A/B tests that switch a whole market between two policies
License: MIT
Requires-Python: >=3.9
Requires-Dist: numpy>=1.22
Requires-Dist: pandas>=1.5
"""


class UnsupportedOperation(Exception):
    """Tells a build tool to go straight to the wheel."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("there is no source distribution; build a wheel from a clone, with --wheel")


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    if not (CHECKOUT / "go.mod").is_file():
        sys.exit(f"{HERE} is not inside a clone of Switchbench, whose Go source it needs; install from a whole clone")
    if shutil.which("go") is None:
        sys.exit("Building Switchbench needs Go 1.26, and go is not on the PATH; install it, or install a wheel")
    platform = "/".join(go("env", "GOOS", "GOARCH").split())
    with tempfile.TemporaryDirectory() as scratch:
        binary = Path(scratch, "switchbench")
        go("build", "-trimpath", "-ldflags=-s -w", "-o", str(binary), "./cmd/switchbench")
        return pack(platform, binary, Path(wheel_directory))


def go(*args: str) -> str:
    environment = {**os.environ, "CGO_ENABLED": "0"}
    return subprocess.check_output(["go", *args], cwd=CHECKOUT, env=environment, encoding="utf-8")


def read_version() -> str:
    source = (CHECKOUT / "internal/version/version.go").read_text(encoding="utf-8")
    return str(re.findall(r'const Number = "(.+)"', source)[0])


def third_party_licences() -> bytes:
    """The binary holds its dependencies' code and fonts, so their licences go with it."""
    template = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"
    text = b""
    for line in sorted(set(go("list", "-deps", "-f", template, "./cmd/switchbench").splitlines()) - {""}):
        module, folder = line.split(" ", 1)
        text += f"\n===== {module} =====\n\n".encode()
        for path in sorted(Path(folder).iterdir()):
            if path.is_file() and re.match("licen[cs]e|copying|notice", path.name, re.IGNORECASE):
                text += path.read_bytes()
    return text


def pack(platform: str, binary: Path, folder: Path) -> str:
    """Writes the wheel of a platform such as linux/amd64 into a folder, and returns its name."""
    if platform not in PLATFORM_TAGS:
        sys.exit(f"there is no wheel for {platform}; choose from {', '.join(PLATFORM_TAGS)}")
    version, tags = read_version(), PLATFORM_TAGS[platform]
    info = f"switchbench-{version}.dist-info"
    program = "switchbench/bin/switchbench" + (".exe" if platform.startswith("windows") else "")
    sources = sorted([*HERE.glob("switchbench/*.py"), HERE / "switchbench/py.typed"])
    files = {path.relative_to(HERE).as_posix(): path.read_bytes() for path in sources}
    files[program] = binary.read_bytes()
    files[f"{info}/METADATA"] = METADATA.format(version=version).encode()
    wheel = ["Wheel-Version: 1.0", "Generator: switchbench", "Root-Is-Purelib: false"]
    files[f"{info}/WHEEL"] = "\n".join([*wheel, *(f"Tag: py3-none-{tag}" for tag in tags), ""]).encode()
    files[f"{info}/entry_points.txt"] = b"[console_scripts]\nswitchbench = switchbench.__main__:main\n"
    files[f"{info}/LICENSE"] = (CHECKOUT / "LICENSE").read_bytes()
    files[f"{info}/THIRD-PARTY-LICENSES.txt"] = third_party_licences()
    record = [f"{name},sha256={digest(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()

    wheel_name = f"switchbench-{version}-py3-none-{'.'.join(tags)}.whl"
    with zipfile.ZipFile(folder / wheel_name, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name == program else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel_name


def digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()


if __name__ == "__main__":
    if sys.argv[1:] == ["--licences"]:
        sys.stdout.buffer.write(third_party_licences())
    elif len(sys.argv) == 4:
        print(pack(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])))
    else:
        sys.exit(__doc__)
