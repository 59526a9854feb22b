#!/usr/bin/env python3
"""Fails if modules of a crate import each other in a circle, or if an item is hidden from the documentation.

Two modules are compared where their paths part: `a::b::c` importing `a::d` is an edge from `a::b` to `a::d`. Two files
of one folder may import each other, since together they do one job; a crate's top-level files may not. Between crates,
Cargo refuses circles itself.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CRATES = ["kernel", "checker", "checker/*", "certify", "certify/*", "tests"]

Module = tuple[str, ...]

TOKEN = re.compile(
    r"""//[^\n]* | /\*.*?\*/                                   # comments
      | \bb?r(?P<hashes>\#*)".*?"(?P=hashes) | "(?:\\.|[^"\\])*"  # strings
      | '(?:\\.|[^'\\])'                                       # characters
      | (?P<code>\w+ | :: | \S)""",
    re.VERBOSE | re.DOTALL,
)


def tokens(text: str) -> list[str]:
    """The words and marks of Rust code, up to its module of tests.

    >>> tokens('a::b("crate::c", \\'"\\') // super::d\\n#[cfg(test)]\\nmod tests { use super::e; }')
    ['a', '::', 'b', '(', ',', ')']
    """
    code = re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", text)[0]
    return [match["code"] for match in TOKEN.finditer(code) if match["code"]]


def paths(words: list[str]) -> Iterator[Module]:
    """Each path that starts with `crate` or `super`, with its braces multiplied out.

    >>> ["::".join(path) for path in paths(tokens("use crate::{a::{b, c as e}, d}; pub(super) fn f() { super::g() }"))]
    ['crate::a::b', 'crate::a::c', 'crate::d', 'super::g']
    """
    open_braces: list[Module] = []
    path: Module = ()
    for before, word in zip(["", *words], [*words, ";"], strict=True):
        if word == "::":
            continue
        if word == "{" and before == "::" and path:
            open_braces.append(path)
            path = ()
        elif before == "::" and path and word.isidentifier():
            path = (*path, word)
        else:
            if len(path) > 1:
                yield path
            path = ()
            if word == "}" and open_braces:
                open_braces.pop()
            elif open_braces and before in "{," and word.isidentifier():
                path = (*open_braces[-1], word)
            elif word in ("crate", "super"):
                path = (word,)


def resolve(importer: Module, path: Module) -> Module:
    """A path from the crate's root.

    >>> resolve(("a", "b", "c"), ("super", "super", "d")), resolve(("a",), ("crate", "d"))
    (('a', 'd'), ('d',))
    """
    if path[0] == "crate":
        return path[1:]
    steps_up = path.count("super")
    return importer[: len(importer) - steps_up] + path[steps_up:]


def circle(sources: dict[Module, str]) -> list[str]:
    """The modules of one circle, each importing the next, or nothing.

    >>> circle({("a",): "", ("a", "x"): "use crate::b::B;", ("b",): "fn f() { super::a::g() }"})
    ['a', 'b', 'a']
    >>> circle({("a",): "", ("a", "x"): "use super::y;", ("a", "y"): "use super::x;"})
    []
    >>> circle({("a", "x"): "use super::y;", ("a", "y"): "", ("a", "y", "z"): "use crate::a::x;"})
    ['a::x', 'a::y', 'a::x']
    """
    folders = {module[:-1] for module in sources}
    importers: dict[Module, set[Module]] = defaultdict(set)
    for module, text in sorted(sources.items()):
        for path in paths(tokens(text)):
            target = resolve(module, path)
            parting = [depth for depth, (a, b) in enumerate(zip(module, target, strict=False), 1) if a != b]
            if not parting:
                continue
            source, target = module[: parting[0]], target[: parting[0]]
            are_files_of_a_folder = len(source) > 1 and source not in folders and target not in folders
            if target in sources and not are_files_of_a_folder:
                importers[target].add(source)
    try:
        TopologicalSorter({module: sorted(importers[module]) for module in sorted(importers)}).prepare()
    except CycleError as error:
        return ["::".join(module) for module in error.args[1]]
    return []


def read_crate(folder: Path) -> dict[Module, str]:
    """The text of each module under a crate's `src`, but for files of tests."""
    files = (file for file in folder.rglob("*.rs") if file.stem != "tests")
    parts = ((file.relative_to(folder).with_suffix("").parts, file) for file in files)
    return {(path[:-1] if path[-1] == "mod" else path): file.read_text(encoding="utf-8") for path, file in parts}


def faults(folders: Iterable[Path]) -> Iterator[str]:
    for folder in folders:
        sources, name = read_crate(folder), folder.relative_to(ROOT)
        if modules := circle(sources):
            yield f"{name}: imports go in a circle: {' -> '.join(modules)}"
        for module, text in sources.items():
            if "#[doc(hidden)]" in text:
                yield f"{name}: {'::'.join(module)} hides an item; document it, or make it private"


if __name__ == "__main__":
    found = list(faults(folder for crate in CRATES for folder in sorted(ROOT.glob(f"{crate}/src"))))
    sys.exit("\n".join(f"error: {fault}" for fault in found) or None)
