"""The JSON Schema of design files, for editors and for the workbench's form."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from gearcad.kinds import KINDS, design_class

_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
_NUMBER_AS_TEXT = r"^\s*[-+−]?[\d.,]"


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def design_schema() -> dict[str, Any]:
    """One schema for every kind; the key `kind` picks the part that applies."""
    models = [(design_class(kind), "validation") for kind in KINDS]
    references, schema = models_json_schema(models, schema_generator=_Generator)  # type: ignore[arg-type]
    for table in schema["$defs"].values():
        table["properties"] = {name: _tidied(item) for name, item in table["properties"].items()}
    return {
        "$schema": _Generator.schema_dialect,
        "title": "gearcad design file",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(KINDS)}},
        "allOf": [
            {
                "if": {"required": ["kind"], "properties": {"kind": {"const": kind}}},
                "then": reference,
            }
            for kind, reference in zip(KINDS, references.values())
        ],
        **schema,
    }


def _tidied(item: dict[str, Any]) -> dict[str, Any]:
    """TOML has no null, a number may be text with a unit, and `true` may switch a table on."""
    item = {_BOUNDS.get(name, name): value for name, value in item.items()}
    if item.get("default") is None or isinstance(item["default"], dict):
        item.pop("default", None)
    choices = [choice for choice in item.pop("anyOf", []) if choice != {"type": "null"}]
    if len(choices) == 1:
        item = _tidied(choices[0]) | item
    elif choices:
        item["anyOf"] = choices
    if item.get("type") in ("number", "integer"):
        item |= {"type": [item["type"], "string"], "pattern": _NUMBER_AS_TEXT}
    if item.pop("switch", False):
        item["anyOf"] = [{"$ref": item.pop("$ref")}, {"type": "boolean"}]
    return item
