"""Mamdani and Sugeno rule systems, and their .fis files."""

from __future__ import annotations

import copy
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _convert
from ._convert import Array, Path
from ._errors import ArgumentError, Error, UnknownNameError
from ._names import brief, distinct
from ._native import Handle, Pointer, c, enum_name, filled, written
from ._prototypes import ENUMS
from ._rule_inputs import rows_of
from ._set import Set

Inputs = Union[ArrayLike, Mapping[str, ArrayLike]]

# The library evaluates rows without a pause, so Ctrl-C is heard between batches of them.
_BATCH_WORK = 2**20


class Shape(NamedTuple):
    """A term's function, by its name in .fis files (such as "trimf"), and its parameters."""

    name: str
    parameters: tuple[float, ...]


class Variable(NamedTuple):
    """A linguistic variable: its range, and its terms by name."""

    name: str
    low: float
    high: float
    terms: dict[str, Shape]


def _index(name: str | int, names: Sequence[str], what: str) -> int:
    if not isinstance(name, str):
        return _convert.whole(name, what)
    if name not in names:
        raise UnknownNameError(f"there is no {what} {name!r}; {_convert.hint(name, names)}")
    return names.index(name)


def _shape_arguments(term: object, shape: Any) -> tuple[str, Array, int]:
    if not isinstance(shape, (tuple, list)) or len(shape) != 2:
        raise _convert.wrong_type(str(term), 'a shape, such as ("trimf", [0, 1, 2])', shape)
    parameters = _convert.vector(shape[1], f"the parameters of {term}")
    return shape[0], parameters, parameters.size


def failed_row(error: Error) -> tuple[int, str]:
    """The row that a failure of evaluation names, and the rest of its message."""
    row, cause = re.findall(r"^(?:row (\d+): )?(.*)", str(error), re.DOTALL)[0]
    return int(row or 0), cause


class RuleSystem(Handle):
    """Linguistic variables and the rules between them. `inference` is "mamdani" or "sugeno".

    Its `add_`, `replace_`, `remove_` and `set_` methods change it. A model that was made with it
    keeps its own copy.
    """

    def __init__(self, name: str = "rules", inference: str = "mamdani") -> None:
        self._pointer = c.rules_new(name, inference)

    @classmethod
    def load(cls, path: Path) -> RuleSystem:
        """Reads a .fis file."""
        return cls._wrap(c.rules_load(path))

    @classmethod
    def from_text(cls, text: str) -> RuleSystem:
        """Reads the text of a .fis file."""
        return cls._wrap(c.rules_parse(text))

    @classmethod
    def from_catalogue(cls, name: str) -> RuleSystem:
        """One of Barros's p-fuzzy systems: "inhibited-growth", "si" or "sis"."""
        return cls._wrap(c.catalogue_rules(name))

    def save(self, path: Path, *, extended: bool = False) -> None:
        """Writes a .fis file. A failure leaves an existing one as it was.

        A rule that the format cannot hold is refused, unless the file is `extended`: it then has
        such rules as sentences, which only this library reads.
        """
        (c.rules_save_extended if _convert.flag(extended, "extended") else c.rules_save)(self, path)

    def to_text(self, *, extended: bool = False) -> str:
        """The text of a .fis file, which reads back bit for bit. See `save` for `extended`."""
        is_extended = _convert.flag(extended, "extended")
        return written(c.rules_to_extended_text if is_extended else c.rules_to_text, self)

    def _add_variable(self, role: str, name: str, low: float, high: float, terms: Any) -> None:
        grown, index = c.rules_copy(self), c.rules_variable_count(self, role)
        c.rules_add_variable(grown, role, name, low, high)
        for term, shape in _convert.mapping(terms, "terms").items():
            c.rules_add_term(grown, role, index, term, *_shape_arguments(term, shape))
        self._pointer = grown

    def add_input(self, name: str, low: float, high: float,
                  terms: Mapping[str, tuple[str, ArrayLike]]) -> None:
        """Adds an input with its range and its terms, such as {"small": ("trimf", [0, 1, 2])}."""
        self._add_variable("input", name, low, high, terms)

    def add_output(self, name: str, low: float, high: float,
                   terms: Mapping[str, tuple[str, ArrayLike]]) -> None:
        """Like `add_input`. A Sugeno output's shapes are "constant" and "linear"."""
        self._add_variable("output", name, low, high, terms)

    def add_rule(self, sentence: str) -> None:
        """Adds a rule, such as "if food is bad or service is not good then tip is small (0.5)"."""
        c.rules_add_rule(self, sentence)

    def replace_rule(self, index: int, sentence: str) -> None:
        """Puts another rule in the place of `rules[index]`."""
        c.rules_replace_rule(self, self._rule_index(index), sentence)

    def remove_rule(self, index: int) -> None:
        """Removes `rules[index]`."""
        c.rules_remove_rule(self, self._rule_index(index))

    def _rule_index(self, index: int) -> int:
        count = int(c.rules_rule_count(self))
        return index + count if isinstance(index, int) and -count <= index < 0 else index

    def add_term(self, variable: str | int, name: str, shape: tuple[str, ArrayLike]) -> None:
        """Adds a term, such as ("trimf", [0, 1, 2]), to an input or an output."""
        self._refuse_shared_name(variable)
        c.rules_add_term(self, *self._find(variable), name, *_shape_arguments(name, shape))

    def replace_term(self, variable: str | int, term: str | int, shape: tuple[str, ArrayLike], *,
                     name: str | None = None) -> None:
        """Gives a term another shape, and perhaps another name. Its rules stay."""
        self._refuse_shared_name(variable)
        where = self._find_term(variable, term)
        new_name = (c.rules_term_name(self, *where) or "") if name is None else name
        c.rules_replace_term(self, *where, new_name, *_shape_arguments(term, shape))

    def remove_term(self, variable: str | int, term: str | int) -> None:
        """Removes a term that no rule uses."""
        self._refuse_shared_name(variable)
        c.rules_remove_term(self, *self._find_term(variable, term))

    def set_method(self, stage: str, method: str) -> None:
        """Sets the method of a stage, by its name in .fis files. `methods` has the stages."""
        c.rules_set_method(self, stage, method)

    def set_sample_count(self, count: int) -> None:
        """Defuzzifies by sums over so many points (MATLAB takes 101); exactly, if it is 0."""
        c.rules_set_sample_count(self, count)

    def set_fallback(self, gap: str, fallback: str | ArrayLike) -> None:
        """Says what is done when an input is "out_of_range" or "missing" (NaN), or "no_rule" fires.

        `fallback` is "error", "middle", the value of the outputs, or for an input out of range
        "clamp" or "extend". So `set_fallback("missing", math.nan)` gives NaN for rows with gaps.
        """
        if isinstance(fallback, str):
            c.rules_set_fallback(self, gap, fallback, None, 0)
        else:
            values = _convert.vector(fallback, "fallback")
            c.rules_set_fallback(self, gap, "value", values, values.size)

    def fallback(self, gap: str) -> str | Array:
        """What `set_fallback` set."""
        code, values = np.empty(1, np.intc), _convert.blank(c.rules_variable_count(self, "output"))
        c.rules_fallback(self, gap, code, values, values.size)
        name = enum_name("fdde_fallback", int(code[0]))
        return values if name == "value" else name

    @property
    def name(self) -> str:
        """The name of the system."""
        return str(c.rules_name(self))

    @property
    def inference(self) -> str:
        """Either "mamdani" or "sugeno"."""
        return str(c.rules_inference(self))

    @property
    def methods(self) -> dict[str, str]:
        """The method of "and", "or", "implication", "aggregation" and "defuzzification"."""
        return {stage: c.rules_method(self, stage) for stage in ENUMS["fdde_stage"]}

    @property
    def sample_count(self) -> int:
        """What `set_sample_count` set."""
        return int(c.rules_sample_count(self))

    @property
    def rules(self) -> tuple[str, ...]:
        """The rules, as sentences."""
        return tuple(written(c.rules_rule_text, self, i) for i in range(c.rules_rule_count(self)))

    def _names(self, role: str) -> list[str]:
        count = c.rules_variable_count(self, role)
        return [c.rules_variable_name(self, role, index) for index in range(count)]

    def _term_names(self, *variable: Any) -> list[str]:
        count = c.rules_term_count(self, *variable)
        return [c.rules_term_name(self, *variable, index) for index in range(count)]

    def _shape(self, *term: Any) -> Shape:
        count = c.rules_term_parameters(self, *term, None, 0)
        parameters = filled(c.rules_term_parameters, count, self, *term)
        return Shape(c.rules_term_shape(self, *term), tuple(parameters.tolist()))

    def _variable(self, role: str, index: int) -> Variable:
        low, high = c.rules_variable_range(self, role, index)
        terms = distinct(self._term_names(role, index))
        return Variable(c.rules_variable_name(self, role, index), low, high,
                        {name: self._shape(role, index, term) for term, name in enumerate(terms)})

    @property
    def inputs(self) -> tuple[Variable, ...]:
        """The inputs, in the order of their columns."""
        return tuple(self._variable("input", i) for i in range(len(self._names("input"))))

    @property
    def outputs(self) -> tuple[Variable, ...]:
        """The outputs, in the order of their columns."""
        return tuple(self._variable("output", i) for i in range(len(self._names("output"))))

    def _find(self, variable: str | int) -> tuple[str, int]:
        inputs = self._names("input")
        index = _index(variable, inputs + self._names("output"), "variable")
        return ("input", index) if index < len(inputs) else ("output", index - len(inputs))

    def _find_term(self, variable: str | int, term: str | int) -> tuple[str, int, int]:
        where = self._find(variable)
        return *where, _index(term, distinct(self._term_names(*where)), "term")

    def _refuse_shared_name(self, variable: str | int) -> None:
        names = self._names("input") + self._names("output")
        if isinstance(variable, str) and names.count(variable) > 1:
            raise ArgumentError(f"several variables are called {variable!r}; give its number, "
                                "counting from 0 over the inputs and then the outputs")

    def membership(self, variable: str | int, term: str | int, points: ArrayLike) -> Array:
        """A term's grades at some points. Variables are numbered over inputs and then outputs."""
        xs = _convert.array(points, "points")
        return filled(c.rules_term_membership, xs.shape, self, *self._find_term(variable, term), xs,
                      xs.size)

    def _rows(self, inputs: Any) -> Array:
        return rows_of(inputs, c.rules_variable_count(self, "input"), lambda: self._names("input"))

    def evaluate(self, inputs: Inputs) -> Array:
        """The outputs, [row, output], for inputs as [row, input]. Grids keep their shape.

        A flat array is one row, or a column if the system has only one input. A dict or a DataFrame
        gives the inputs by name, and may hold other columns too.
        """
        return self._for_rows(c.rules_evaluate, self._rows(inputs),
                              c.rules_variable_count(self, "output"))

    def strengths(self, inputs: Inputs) -> Array:
        """How strongly each rule fires, with its weight: [row, rule]. See `evaluate`."""
        return self._for_rows(c.rules_strengths, self._rows(inputs), c.rules_rule_count(self))

    def output_set(self, inputs: Inputs, output: str | int | None = None) -> Set:
        """The aggregated set of an output for one row of inputs, which `evaluate` defuzzifies.

        A Sugeno output's is discrete. A sum that rises above 1 is divided by its height.
        """
        row = self._rows(inputs)
        if row.size != row.shape[-1]:
            raise ArgumentError(f"a set needs one row of inputs, not the shape {row.shape}")
        return Set._make("output", (), copy.copy(self), self._output(output, "output={!r}"),
                         row.flatten(), row.size)

    def _for_rows(self, function: Callable[..., None], rows: Array, width: int) -> Array:
        shape = rows.shape[:-1]
        results = _convert.blank(math.prod(shape), width)
        rows = rows.reshape(len(results), rows.shape[-1])
        size = max(_BATCH_WORK // (c.rules_rule_count(self) + self.sample_count + 1), 2)
        for first in range(0, len(rows), size):
            batch = results[first:first + size]
            try:
                function(self, rows[first:first + size], len(batch), batch, batch.size)
            except Error as error:
                if first > 0:  # the library counts from the start of the batch
                    row, cause = failed_row(error)
                    error.args = (f"row {first + row}: {cause}",)
                raise
        return results.reshape(*shape, width)

    def equilibria(self) -> Array:
        """Where the one output is 0 over the one input, as closed intervals: [interval, end]."""
        return filled(c.rules_equilibria, (c.rules_equilibria(self, None, 0), 2), self)

    def equilibrium_sets(self) -> dict[tuple[str, str], Set]:
        """The overlap of each two successive terms at whose peaks the output has opposite signs."""
        sets, frozen = {}, copy.copy(self)
        names = distinct(self._term_names("input", 0))
        for index in range(c.rules_equilibrium_set_count(self)):
            left, right, _ = c.rules_equilibrium_set(self, index)
            sets[names[left], names[right]] = Set._make("equilibrium", (), frozen, index)
        return sets

    def _output(self, output: str | int | None, example: str) -> int:
        outputs = self._names("output")
        if output is None and len(outputs) > 1:
            raise ArgumentError(f"say which output is meant, as in {example.format(outputs[0])}")
        return 0 if output is None else _index(output, outputs, "output")

    def _bind(self, builder: Pointer, name: str, output: str | int | None) -> None:
        c.builder_bind_rules(builder, name, self, self._output(output, "(system, {!r})"))

    def __copy__(self) -> RuleSystem:
        return self._wrap(c.rules_copy(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_text, (self.to_text(extended=True),)

    def __repr__(self) -> str:
        return (f"<RuleSystem {self.name!r} ({self.inference}): {c.rules_rule_count(self)} rules "
                f"from {brief(self._names('input'))} to {brief(self._names('output'))}>")
