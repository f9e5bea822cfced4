"""What a program can see of quayfem. Run this in a release to store its list: `python listing.py`."""

import importlib
import inspect
import json

import typer

PUBLIC = """
    fem fem.model fem.motions fem.rigid fem.waves.goda fem.waves.history fem.waves.linear fem.analytic.cell
    fem.analytic.seabed meshes
""".split()  # noqa: SIM905


def arguments(function):
    """Those that may go by position, in order; then `*`, and the rest. An optional one ends in `=`."""
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    words = {each.name + "=" * (each.default is not each.empty): each.kind for each in parameters}
    by_position = [word for word, kind in words.items() if kind <= inspect.Parameter.POSITIONAL_OR_KEYWORD]
    return [
        *by_position,
        "*",
        *(word for word, kind in words.items() if kind == inspect.Parameter.KEYWORD_ONLY),
    ]


def members(name, thing):
    yield name, arguments(thing) if inspect.isfunction(thing) else []
    if not inspect.isclass(thing):
        return
    for base in thing.__mro__:
        if base.__module__.partition(".")[0] in ("fem", "meshes"):
            for key in {*vars(base), *inspect.get_annotations(base)}:
                if not key.startswith(("_", "model_")):
                    member = inspect.getattr_static(thing, key, None)
                    yield f"{name}.{key}", arguments(member) if inspect.isfunction(member) else []


def names():
    found = {}
    for path in PUBLIC:
        module = importlib.import_module(path)
        own = [key for key, value in vars(module).items() if getattr(value, "__module__", "") == path]
        for name in getattr(module, "__all__", [key for key in own if not key.startswith("_")]):
            found.update(members(f"{path}.{name}", getattr(module, name)))
    found.update(members("StageResults", importlib.import_module("fem.results.reading").StageResults))
    return dict(sorted(found.items()))


def table_keys(schema):
    """`Table.key`, and `Table.key=value` for each word that a key may be."""
    for table in (schema, *schema.get("$defs", {}).values()):
        for key, entry in table.get("properties", {}).items():
            yield f"{table['title']}.{key}"
            for choice in (entry, *entry.get("anyOf", ()), entry.get("additionalProperties")):
                words = choice.get("enum", ()) if isinstance(choice, dict) else ()
                yield from (f"{table['title']}.{key}={word}" for word in words)


def keys():
    import fem

    try:
        from fem.cli.calc import calculation
    except ImportError:  # its home in 0.1.0
        from fem.calc import calculation
    found = {*table_keys(fem.Model.model_json_schema()), *table_keys(fem.Study.model_json_schema())}
    for name in calculation.calculation_names():
        found |= {f"calc {name}: {key}" for key in calculation.find_calculation(name).model_fields}
    return sorted(found)


def options():
    from fem.cli import build_app

    commands = typer.main.get_command(build_app()).commands
    return sorted(
        f"{name} {word}"
        for name, command in commands.items()
        for parameter in command.params
        for word in (*parameter.opts, *parameter.secondary_opts)
    )


if __name__ == "__main__":
    print(json.dumps({"names": names(), "keys": keys(), "options": options()}, indent=0))
