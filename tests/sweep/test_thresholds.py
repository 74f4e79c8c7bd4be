"""A small number in the sweep or in recognition is a threshold, and has a name."""

import ast
from pathlib import Path

import pytest

import gearcad

SMALL = 0.001


def unnamed(source):
    functions = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
    literals = (node for each in functions for node in ast.walk(each) if type(node) is ast.Constant)
    return {
        node.lineno for node in literals if type(node.value) is float and 0 < node.value <= SMALL
    }


@pytest.mark.parametrize("folder", ["sweep", "importing/recognize"])
def test_no_function_holds_a_small_literal(folder):
    paths = list((Path(gearcad.__file__).parent / folder).rglob("*.py"))
    assert paths
    assert [f"{p}:{line}" for p in paths for line in unnamed(p.read_text("utf-8"))] == []


def test_a_small_literal_would_be_found():
    assert unnamed("LIMIT = 1e-9\ndef f(x):\n    y = x + 0.0\n    return y > -1e-3") == {4}
