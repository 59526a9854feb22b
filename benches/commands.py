"""Runs and times the two commands."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    """One tool on one spec: the time, or why there is none. Only pfns fills in the rest."""

    seconds: float | None = None
    failure: str | None = None
    check_seconds: float | None = None
    gates: int | None = None
    total: bool | None = None


@dataclass(frozen=True)
class Pfns:
    """The two commands."""

    certify: str
    check: str

    @staticmethod
    def find(folder: Path | None) -> Pfns:
        """Looks in `folder`, or else in this checkout's release build and on the PATH."""
        release = Path(__file__).resolve().parent.parent / "target" / "release"
        path = str(folder) if folder else os.pathsep.join([str(release), os.environ.get("PATH", "")])
        certify, check = (shutil.which(name, path=path) for name in ("pfns-certify", "pfns-check"))
        if certify is None or check is None:
            sys.exit("error: pfns-certify or pfns-check is missing; run `cargo build --release`, or give --bin")
        return Pfns(certify, check)

    def text(self, *arguments: str) -> str:
        """What pfns-certify prints. If it fails, so does this script."""
        done = subprocess.run([self.certify, *arguments], stdout=subprocess.PIPE, encoding="utf-8", check=False)
        if done.returncode != 0:
            sys.exit(done.returncode)
        return done.stdout

    def run(self, spec: Path, timeout: float, method: str = "auto") -> Run:
        """Certifies and checks a spec, both within one time limit."""
        with tempfile.TemporaryDirectory() as folder:
            certificate, source = f"{folder}/cert.bin", str(spec.absolute())
            commands = [
                [self.certify, source, "-o", certificate, "--method", method],
                [self.check, certificate, "--spec", source, "--json"],
            ]
            times: list[float] = []
            for command in commands:
                start, left = time.perf_counter(), timeout - sum(times)
                try:
                    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=left, check=False)
                except subprocess.TimeoutExpired:
                    return Run(failure="timeout")
                times.append(time.perf_counter() - start)
                if done.returncode != 0:
                    return Run(failure=first_line(done.stderr or done.stdout or f"exit status {done.returncode}"))
        verdict = json.loads(done.stdout)
        return Run(sum(times), None, times[1], verdict["gates"], verdict["total"])


def first_line(text: str) -> str:
    return text.strip().partition("\n")[0][:200]
