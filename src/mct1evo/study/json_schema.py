"""The config's classes as a JSON Schema. `make schema` writes it to workflow/schemas/."""

import json
from typing import Any

import yaml
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from mct1evo.data import bundle
from mct1evo.data.section import Removable
from mct1evo.study.schema import WholeConfig

PATH = bundle.ROOT / "workflow" / "schemas" / "config.schema.yaml"
HEADER = (
    "# Written by `make schema` from the classes in src/mct1evo/study/schema.py. Do not edit.\n"
)
NULL = {"type": "null"}
# PyYAML reads 1e-8 as text, and Snakemake does so with each number in a nested --config.
NUMBER_AS_TEXT = r"^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$"


class _AsWritten(GenerateJsonSchema):
    """It describes a config as YAML gives it, before pydantic has converted anything."""

    def float_schema(self, schema: Any) -> JsonSchemaValue:
        number = super().float_schema(schema)
        return number | {"type": ["number", "string"], "pattern": NUMBER_AS_TEXT}

    def int_schema(self, schema: Any) -> JsonSchemaValue:
        return super().int_schema(schema) | {"type": ["integer", "string"], "pattern": r"^\d+$"}

    def str_schema(self, schema: Any) -> JsonSchemaValue:
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        """Allow for what a validator converts: null for an empty section or a removed entry."""
        inner, convert = super().function_before_schema(schema), schema["function"]["function"]
        if convert is str:  # a date, which JSON has no type for
            return {}
        if convert is Removable.func and "additionalProperties" in inner:
            inner["additionalProperties"] = {"anyOf": [inner["additionalProperties"], NULL]}
        return {"anyOf": [inner, NULL]}

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        """State a default in words, or Snakemake's `validate` would write it into the config."""
        field = super().default_schema(schema)
        if (default := field.pop("default", None)) not in (None, {}, []):
            field["description"] = f"By default {json.dumps(default)}"
        return field

    def model_schema(self, schema: Any) -> JsonSchemaValue:
        section = super().model_schema(schema)
        return {key: section[key] for key in section if key not in ("title", "description")}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def normalize_name(self, name: str) -> str:
        """Each analysis calls its class `Settings`, so name it after its section."""
        name = super().normalize_name(name)
        return name.removeprefix("mct1evo__analyses__").removesuffix("__settings__Settings")


def schema_text() -> str:
    schema = WholeConfig.model_json_schema(schema_generator=_AsWritten)
    about = {
        "$schema": _AsWritten.schema_dialect,
        "description": "config/config.yaml with its overlays. Its comments explain each key.",
    }
    sections = schema.pop("$defs")
    plain = json.loads(json.dumps(about | schema | {"$defs": sections}))  # so YAML has no aliases
    return HEADER + yaml.safe_dump(plain, sort_keys=False, default_flow_style=None, width=100)


if __name__ == "__main__":
    PATH.write_text(schema_text(), encoding="utf-8")
