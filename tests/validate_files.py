"""Holds the built-in and the saved files, and wrong ones, against the schemas in a folder."""

import json
import sys
import tomllib
from pathlib import Path

from jsonschema import Draft7Validator

SAVED = Path("lab/tests/saved/v1")
# A saved file, a text in it, and what makes it wrong.
WRONG = [
    ("layout", "version = 1", "version = 2"),
    ("layout", "version = 1", ""),
    ("layout", "length_m = 400, ", ""),
    ("layout", "length_m = 400", 'length_m = "400"'),
    ("layout", "structure =", "strukture ="),
    ("layout", '"bridge"', '"viaduct"'),
    ("layout", 'direction = "down"', 'direction = "left"'),
    ("layout", 'a = ["a1", "a2"]', 'a = ["a1"]'),
    ("layout", "V_NVREL = 15", "V_NVREL = -15"),
    ("train", "mass_t = 120", ""),
    ("train", "kdry = 0.85", "kdry = [0.85]"),
    ("scenario", 'layout = "layout.toml"', ""),
    ("scenario", 'type = "train.toml"', ""),
    ("scenario", 'cause = "the cab of 101 is silent"', ""),
    ("lesson", 'extends = "scenario.toml"', ""),
    ("lesson", 'extends = "scenario.toml"', "extends = 1"),
    ("lesson", 'seat = "dispatcher"', ""),
    ("lesson", "subject =", "topic ="),
    ("timetable", 'number = "7001"', ""),
    ("assumptions", "for_s = [60, 70]", "for_s = 60"),
    ("assumptions", 'kind = "assumptions"', 'kind = "guesses"'),
]

validators = {}
for path in Path(sys.argv[1]).glob("*.schema.json"):
    schema = json.loads(path.read_text("utf-8"))
    Draft7Validator.check_schema(schema)
    validators[path.name.removesuffix(".schema.json")] = Draft7Validator(schema)

files = [*Path("library").rglob("*.toml"), *SAVED.glob("*.toml")]
assert len(files) > 200
for path in files:
    document = tomllib.loads(path.read_text("utf-8"))
    for kind in ("etcs-lab", document["kind"]):
        errors = [f"{it.json_path}: {it.message}" for it in validators[kind].iter_errors(document)]
        assert not errors, (path, errors)

for name, old, new in WRONG:
    text = (SAVED / f"{name}.toml").read_text("utf-8")
    for kind in ("etcs-lab", tomllib.loads(text)["kind"]):
        assert not validators[kind].is_valid(tomllib.loads(text.replace(old, new, 1))), (kind, old, new)
