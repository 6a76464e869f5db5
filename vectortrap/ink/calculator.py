"""Type 4 functions. A value on the stack is a column, or one number for all points, so one run serves them all."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

_MAX_DEPTH = 100
_MAX_STACK = 1000
_MAX_STEPS = 2_000_000
_TOKEN = re.compile(r"[{}]|[^\s{}]+")


def _whole(values: np.ndarray) -> np.ndarray:
    return values if values.dtype == bool else values.astype(np.int64)


def _shift(value: np.ndarray, places: np.ndarray) -> np.ndarray:
    return np.floor(value * 2.0 ** np.clip(places, -32, 32)) % 2**32


_UNARY: dict[str, Callable[..., np.ndarray]] = {
    "abs": np.abs, "neg": np.negative, "ceiling": np.ceil, "floor": np.floor, "truncate": np.trunc, "cvi": np.trunc,
    "cvr": np.positive, "sqrt": np.sqrt, "ln": np.log, "log": np.log10,
    "round": lambda a: np.floor(a + 0.5), "not": lambda a: ~_whole(a),
    "sin": lambda a: np.sin(np.radians(a)), "cos": lambda a: np.cos(np.radians(a)),
}  # fmt: skip
_BINARY: dict[str, Callable[..., np.ndarray]] = {
    "add": np.add, "sub": np.subtract, "mul": np.multiply, "div": np.divide, "mod": np.fmod, "exp": np.float_power,
    "eq": np.equal, "ne": np.not_equal, "gt": np.greater, "ge": np.greater_equal, "lt": np.less, "le": np.less_equal,
    "idiv": lambda a, b: np.trunc(a / b), "atan": lambda a, b: np.degrees(np.arctan2(a, b)) % 360, "bitshift": _shift,
    "and": lambda a, b: _whole(a) & _whole(b), "or": lambda a, b: _whole(a) | _whole(b),
    "xor": lambda a, b: _whole(a) ^ _whole(b),
}  # fmt: skip
#: How many operands of an operator steer it, and so must be the same for all points of a run.
_STEERING = {"if": 1, "ifelse": 1, "copy": 1, "index": 1, "roll": 2}
_WORDS = {*_UNARY, *_BINARY, *_STEERING, "pop", "dup", "exch"}


def _parse(tokens: Iterator[str], depth: int) -> list[Any]:
    """A block as a list of constants and of (operator, blocks)."""
    if depth > _MAX_DEPTH:
        raise ValueError("a calculator function is nested too deep")
    program: list[Any] = []
    blocks: list[list[Any]] = []
    for token in tokens:
        if token == "}":
            return program
        if token == "{":
            blocks.append(_parse(tokens, depth + 1))
        elif token in _WORDS:
            program.append((token, blocks))
            blocks = []
        else:
            program.append(np.array([token == "true" if token in ("true", "false") else float(token)]))
    raise ValueError("a calculator function lacks its closing brace")


def calculator(source: bytes, outputs: int) -> Callable[[np.ndarray], np.ndarray]:
    tokens = iter(_TOKEN.findall(re.sub(r"%[^\r\n]*", "", source.decode("latin-1"))))
    if next(tokens, None) != "{":
        raise ValueError("a calculator function lacks its opening brace")
    program = _parse(tokens, 0)
    return lambda inputs: _run(program, inputs, outputs)


def _run(program: list[Any], inputs: np.ndarray, outputs: int) -> np.ndarray:
    result = np.zeros((len(inputs), outputs))
    runs = [(np.arange(len(inputs)), list(inputs.T), program[::-1])] if len(inputs) else []
    steps = 0
    while runs:
        rows, stack, todo = runs.pop()
        while todo:
            steps += 1
            if steps > _MAX_STEPS or len(stack) > _MAX_STACK:
                raise ValueError("a calculator function runs too long or overflows its stack")
            step = todo.pop()
            if not isinstance(step, tuple):
                stack.append(step)
                continue
            for column in stack[len(stack) - _STEERING.get(step[0], 0) :]:
                if len(column) > 1 and (column[1:] != column[0]).any():  # the points part ways here
                    alike = np.append(True, column[1:] == column[0])
                    runs.append((rows[~alike], _of_points(stack, ~alike), [*todo, step]))
                    rows = rows[alike]
                    stack = _of_points(stack, alike)
                    todo.append(step)
                    break
            else:
                _operate(step[0], step[1], stack, todo)
        if len(stack) < outputs:
            raise ValueError("a calculator function leaves too few results")
        for output, values in enumerate(stack[len(stack) - outputs :]):
            result[rows, output] = values
    return result


def _of_points(stack: list[np.ndarray], chosen: np.ndarray) -> list[np.ndarray]:
    return [values[chosen] if len(values) > 1 else values for values in stack]


def _operate(word: str, blocks: list[list[Any]], stack: list[np.ndarray], todo: list[Any]) -> None:
    if word in _UNARY:
        stack.append(_UNARY[word](stack.pop()))
    elif word in _BINARY:
        second = stack.pop()
        stack.append(_BINARY[word](stack.pop(), second))
    elif word == "dup":
        stack.append(stack[-1])
    elif word == "exch":
        stack.append(stack.pop(-2))
    elif word == "pop":
        stack.pop()
    elif word in ("if", "ifelse"):
        todo += reversed(blocks[0] if stack.pop()[0] else blocks[1] if word == "ifelse" else [])
    elif word == "index":
        stack.append(stack[-2 - int(stack[-1][0])])
        del stack[-2]
    elif word == "copy":
        count = int(stack.pop()[0])
        stack += stack[len(stack) - count :]
    else:
        shift, count = int(stack.pop()[0]), int(stack.pop()[0])
        if count > 0:
            cut = -shift % count
            stack[-count:] = stack[-count:][cut:] + stack[-count:][:cut]
