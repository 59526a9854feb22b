"""The package's commands, and that the module agrees with them."""

import signal
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

import pytest
from specs import ALIGN, HALF, ROOT, SHELF, pigeons, proved

import pfns

SCRIPTS = Path(sysconfig.get_path("scripts"))


def run(command: str, *words: str | Path, given: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([SCRIPTS / command, *words], input=given, capture_output=True, timeout=120, check=False)


@pytest.mark.parametrize("name", ["loads.pa", "ring_buffer.smt2", "slew_limiter.sl", "shield/oven.pa"])
def test_the_same_bytes(name: str) -> None:
    file = ROOT / "examples" / name
    data = run("pfns-certify", file, "-o", "-", "--timeout", "100").stdout
    assert data == bytes(pfns.certify(file))
    assert run("pfns-check", "-", "--spec", file, given=data).stdout.startswith(b"VERIFIED")


@pytest.mark.parametrize(
    ("target", "options", "words"),
    [
        ("c", {}, "c"),
        ("c", {"prefix": "shelf", "narrow": True}, "c --prefix shelf --narrow"),
        ("c-header", {}, "c --header"),
        ("c-harness", {}, "c --harness"),
        ("rust", {}, "rust"),
        ("rust-harness", {}, "rust --harness"),
        ("smt2", {}, "smt2"),
        ("smt2", {"basis": "paper"}, "smt2 --basis paper"),
        ("smt2-graph", {}, "smt2 --graph"),
        ("sygus", {}, "sygus"),
        ("spec", {}, "spec"),
        ("dot", {}, "dot"),
    ],
)
def test_the_same_text(target: Any, options: dict[str, Any], words: str) -> None:
    for spec in ALIGN, SHELF:
        data = bytes(pfns.certify(spec))
        printed = run("pfns-check", "emit", *words.split(), "-", given=data).stdout
        assert pfns.verify(data).emit(target, **options) == printed.decode()


def test_bad_uses_of_emit() -> None:
    with pytest.raises(ValueError, match="must be one of: c, "):
        proved(ALIGN).emit("java")  # type: ignore[arg-type]
    with pytest.warns(pfns.SpecWarning, match="partial"):
        proved(HALF).emit("sygus")


def test_exit_codes() -> None:
    assert run("pfns-check", "--version").stdout.split() == [b"pfns-check", pfns.__version__.encode()]
    assert run("pfns-check", "-", given=b"junk").returncode == 1
    assert run("pfns-check", "--no-such-flag").returncode == 2
    endless = run("pfns-certify", "-", "--format", "pa", "-o", "-", "--timeout", "0.2", given=pigeons(20).encode())
    assert (endless.returncode, endless.stdout) == (3, b"")


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c_ends_a_command(tmp_path: Path) -> None:
    file = tmp_path / "endless.pa"
    file.write_text(pigeons(20) + "\noutput spare")
    words: list[str | Path] = [SCRIPTS / "pfns-certify", file, "-o", tmp_path / "cert.bin", "--timeout", "60"]
    with subprocess.Popen(words, stderr=subprocess.PIPE) as process:
        assert process.stderr is not None
        assert process.stderr.readline().startswith(b"warning:")
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT
