"""Values by name, with arrays as lists."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from pfns import _native


class Values(dict[str, Any]):
    """A dict from names to integers and Booleans. An array is a list, and `values["x[3]"]` is `values["x"][3]`."""

    def __missing__(self, name: str) -> Any:
        if isinstance(name, str) and name.endswith("]"):
            array, _, index = name[:-1].rpartition("[")
            if index.isdecimal() and isinstance(row := self[array], list) and int(index) < len(row):
                return row[int(index)]
        raise KeyError(name)


class Requirement(NamedTuple):
    """A requirement as it is written."""

    line: int
    text: str


class Step(NamedTuple):
    """One step of a run that ends badly. `outputs` is None where there are none."""

    state: Values
    inputs: Values
    outputs: Values | None


class _Array(NamedTuple):
    name: str
    shape: list[int]
    elements: list[str]


class Layout:
    """The arrays of a spec. The libraries know only their elements, each a variable with a name like `x[3]`."""

    def __init__(self, arrays: Iterable[tuple[str, list[int], list[str]]]) -> None:
        self._arrays = {array.name: array for array in map(_Array._make, arrays)}
        self._owners = {element: array for array in self._arrays.values() for element in array.elements}

    def is_array(self, name: str) -> bool:
        return name in self._arrays

    def gathered(self, elements: Iterable[tuple[str, Any]]) -> Values:
        """The same values, with each whole array as a list."""
        flat = Values(elements)
        if not self._arrays:
            return flat
        values = Values()
        is_whole = {name: all(map(flat.__contains__, array.elements)) for name, array in self._arrays.items()}
        for name, value in flat.items():
            array = self._owners.get(name)
            if array is None or not is_whole[array.name]:
                values[name] = value
            elif name == array.elements[0]:
                values[array.name] = _nested([flat[element] for element in array.elements], array.shape)
        return values

    def spread(self, name: str, value: Any) -> Iterable[tuple[str, Any]]:
        """The elements of the array `name`, which must have the shape of `value`."""
        array = self._arrays[name]
        return zip(array.elements, _flattened(name, value, array.shape), strict=True)

    def decode(self, json: Mapping[str, str | bool] | None) -> Values | None:
        """Reads values from the commands' JSON."""
        return None if json is None else self._decoded(json)

    def trace(self, json: Iterable[Mapping[str, Any]]) -> list[Step]:
        """Reads a run from the commands' JSON."""
        return [
            Step(self._decoded(step["state"]), self._decoded(step["inputs"]), self.decode(step["outputs"]))
            for step in json
        ]

    def _decoded(self, json: Mapping[str, str | bool]) -> Values:
        return self.gathered(
            (name, value if isinstance(value, bool) else _native.integer(value)) for name, value in json.items()
        )


def requirement(json: Mapping[str, Any]) -> Requirement:
    """Reads a requirement from the commands' JSON."""
    return Requirement(json["line"], json["requirement"])


def _nested(items: list[Any], shape: list[int]) -> list[Any]:
    for length in reversed(shape[1:]):
        items = [items[start : start + length] for start in range(0, len(items), length)]
    return items


def _flattened(name: str, value: Any, shape: list[int]) -> Iterator[Any]:
    if not shape:
        yield value
        return
    # A set has no order, and a mapping would give its keys.
    if isinstance(value, str | Mapping) or not (hasattr(value, "__len__") and hasattr(value, "__getitem__")):
        raise TypeError(f"`{name}` is an array and takes a list, not {type(value).__name__}")
    if len(value) != shape[0]:
        raise ValueError(f"`{name}` has {shape[0]} elements, not {len(value)}")
    for index, item in enumerate(value):
        yield from _flattened(f"{name}[{index}]", item, shape[1:])
