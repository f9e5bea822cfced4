"""The JSON Schema of the model file, and the manual's tables of keys. Both come from the objects."""

import json
from collections.abc import Iterator
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from fem.model.model import Model

_BOUNDS = {"exclusiveMinimum": ">", "minimum": ">=", "exclusiveMaximum": "<", "maximum": "<="}
_BOUND_KEYWORDS = dict(zip(("gt", "ge", "lt", "le"), _BOUNDS, strict=True))
_KINDS = {"boolean": "true or false", "integer": "whole number", "string": "text", "array": "list"}


class _TomlSchema(GenerateJsonSchema):
    """TOML has no null: an optional key is simply left out."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    """The schema of a model file, for editors. It checks keys and ranges, but not units or names."""
    schema = Model.model_json_schema(schema_generator=_TomlSchema)
    for table in (schema, *schema["$defs"].values()):
        keys = table["properties"]
        for name, key in keys.items():
            keys[name] = {
                _BOUND_KEYWORDS.get(word, word): value for word, value in key.items() if value is not None
            }
        if "const" in keys.get("type", {}):
            table["required"] = ["type", *table.get("required", ())]
    return {"$schema": _TomlSchema.schema_dialect, **schema}


def key_tables() -> str:
    """Markdown: one table of keys for each table of the file, in the order in which they are met."""
    schema = json_schema()
    tables = {"Model": schema}
    _gather(schema, schema["$defs"], tables)
    return "\n".join(_table(name, table) for name, table in tables.items())


def _references(node: object) -> Iterator[str]:
    if isinstance(node, dict) and "$ref" in node:
        yield node["$ref"].rpartition("/")[2]
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _references(child)


def _gather(table: dict[str, Any], definitions: dict[str, Any], found: dict[str, Any]) -> None:
    for name in _references(table["properties"]):
        if name not in found:
            found[name] = definitions[name]
            _gather(definitions[name], definitions, found)


def _table(name: str, table: dict[str, Any]) -> str:
    lines = [
        f"### {name}",
        "",
        table["description"],
        "",
        "| Key | Value | Default | Meaning |",
        "|---|---|---|---|",
    ]
    for key in sorted(table["properties"], key=lambda key: key not in ("name", "type")):
        entry = table["properties"][key]
        default = "required" if key in table.get("required", ()) else _default(entry)
        lines.append(f"| `{key}` | {_value(entry)} | {default} | {entry.get('description', '')} |")
    return "\n".join(lines) + "\n"


def _default(entry: dict[str, Any]) -> str:
    default = entry.get("default", "")
    if isinstance(default, float):
        return f"{default:g}"
    return "" if default in ("", [], {}) else f"`{json.dumps(default)}`"


def _value(entry: dict[str, Any]) -> str:
    if entry.get("type") == "object":
        return f"NAME = {_value(entry['additionalProperties'])}"
    if tables := list(_references(entry)):
        links = ", ".join(f"[{name}](#{name.lower()})" for name in tables)
        return f"list of {links}" if entry.get("type") == "array" else links
    if "const" in entry or "enum" in entry:
        return ", ".join(f"`{json.dumps(choice)}`" for choice in entry.get("enum") or [entry["const"]])
    if "anyOf" in entry:
        return " or ".join(_value(choice) for choice in entry["anyOf"])
    kind = (entry["unit"] or "number") if "unit" in entry else _KINDS[entry["type"]]
    return ", ".join(
        [kind, *(f"{sign} {entry[bound]:g}" for bound, sign in _BOUNDS.items() if bound in entry)]
    )
