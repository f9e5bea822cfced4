import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import fem

ROOT = Path(fem.__file__).parent.parent
# From the ground up. A part may import only those before it, so the rigid-body models and
# the report know nothing of the solver.
LAYERS = """
    arrays constants errors shadowing cache threads fingerprint plotting waves analytic rigid
    model motions results mechanics solver analysis studies verification cli __main__
""".split()  # noqa: SIM905
PATHS = [path for package in ("fem", "meshes", "materials") for path in (ROOT / package).rglob("*.py")]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in PATHS
}


def imports(module):
    """The modules of ours that one imports anywhere: under TYPE_CHECKING and inside functions too."""
    for node in ast.walk(ast.parse(MODULES[module].read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom) and node.module in MODULES:
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in names)


def imports_of(package):
    return {name for module in MODULES if f"{module}.".startswith(f"{package}.") for name in imports(module)}


@pytest.mark.parametrize("package", ["materials", "meshes"])
def test_materials_and_meshes_stand_alone(package):
    assert {name.partition(".")[0] for name in imports_of(package)} == {package}


def test_every_part_has_a_layer():
    assert {name.split(".")[1] for name in MODULES if name.startswith("fem.")} == set(LAYERS)


@pytest.mark.parametrize("part", LAYERS)
def test_imports_run_one_way(part):
    used = {name.split(".")[1] for name in imports_of(f"fem.{part}") if name.startswith("fem.")}
    assert used - set(LAYERS[: LAYERS.index(part) + 1]) == set()


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports(module)) - {module} for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


@pytest.mark.parametrize("package", ["fem", "meshes", "materials"])
def test_no_module_keeps_state(package):
    """A module's own names are constants: no function rebinds or changes one."""
    changes = {"append", "extend", "add", "update", "setdefault", "pop", "clear", "remove", "insert"}
    found = []
    for name, path in MODULES.items():
        tree = ast.parse(path.read_bytes()) if name.startswith(package) else ast.parse("")
        targets = (t for node in tree.body for t in getattr(node, "targets", [getattr(node, "target", None)]))
        constants = {target.id for target in targets if isinstance(target, ast.Name)}
        functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
        for node in (node for function in functions for node in ast.walk(function)):
            is_on_constant = getattr(getattr(node, "value", None), "id", None) in constants
            is_stored = isinstance(getattr(node, "ctx", None), ast.Store)
            is_changed = is_on_constant and (is_stored or getattr(node, "attr", "") in changes)
            if isinstance(node, ast.Global) or is_changed:
                found.append(f"{name}:{node.lineno}")
    assert found == []


def test_the_command_line_starts_without_the_heavy_packages():
    script = "import sys, fem.cli; fem.cli.build_app(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert set(loaded.split()) & {"numba", "scipy", "matplotlib", "pyvista", "gmsh", "pydantic"} == set()


def test_every_public_name_resolves():
    assert all(getattr(fem, name) for name in fem.__all__)
