"""Spares each test's project the parsing that dbt has already done for another.

dbt still compares every file with the saved parse, and builds and tests every model. A command
that runs in a process of its own gets none of this.
"""

import gc
import hashlib
import os
import shutil
from functools import cache

import msgpack
import pytest

from claimlife.collecting import seldom_collecting
from claimlife.files import sha256_of
from claimlife.warehouse.dbt import Dbt
from support.projects import shared_folder


@pytest.fixture(scope="session", autouse=True)
def reused_parsing(tmp_path_factory):
    store = shared_folder(tmp_path_factory, "parses")
    store.mkdir(exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Dbt, "invoke", _from_a_saved_parse(Dbt.invoke, store))
        yield


@cache
@seldom_collecting()
def _prepare_dbt():
    """Not before a test needs dbt, which is slow to import."""
    import dbt.cli.main  # noqa: F401
    from dbt.adapters.duckdb.credentials import DuckDBCredentials
    from dbt_common.clients.jinja import MacroFuzzEnvironment
    from dbt_common.tests import enable_test_caching

    enable_test_caching()
    MacroFuzzEnvironment.compile = _once_each(MacroFuzzEnvironment.compile)
    # dbt would parse again for a warehouse in another folder, though no model asks where it is.
    keys = DuckDBCredentials._connection_keys
    DuckDBCredentials._connection_keys = lambda self: [key for key in keys(self) if key != "path"]
    gc.collect()
    gc.freeze()  # Or every full collection would walk all that has been imported.


def _once_each(compile_template):
    compiled = {}

    def compile_once(environment, source, *arguments, **options):
        if arguments or options or not isinstance(source, str):
            return compile_template(environment, source, *arguments, **options)
        key = type(environment), source
        if key not in compiled:
            compiled[key] = compile_template(environment, source)
        return compiled[key]

    return compile_once


def _from_a_saved_parse(invoke, store):
    def invoke_from_saved(dbt, *arguments, **options):
        _prepare_dbt()
        parse = dbt.folder / "target" / "partial_parse.msgpack"
        if dbt.manifest:
            return invoke(dbt, *arguments, **options)
        saved = store / _digest(dbt)
        # A parse that has lost its seal is left for the product to find.
        if _is_sealed(parse) or (saved.exists() and not parse.exists()):
            parse.parent.mkdir(exist_ok=True)
            parse.write_bytes(_moved(saved if saved.exists() else parse, dbt.folder))
            parse.with_suffix(".sha256").write_text(sha256_of(parse))
        outcome = invoke(dbt, *arguments, **options)
        if parse.exists() and not saved.exists():
            shutil.copyfile(parse, store / str(os.getpid())).replace(saved)
        return outcome

    return invoke_from_saved


def _moved(parse, folder):
    """Each seed would otherwise be read from the folder in which it was first parsed."""
    manifest = msgpack.unpackb(parse.read_bytes(), strict_map_key=False)
    for node in manifest["nodes"].values():
        if node["resource_type"] == "seed":
            node["root_path"] = str(folder)
    return msgpack.packb(manifest)


def _is_sealed(parse):
    seal = parse.with_suffix(".sha256")
    return parse.exists() and seal.exists() and seal.read_bytes() == sha256_of(parse).encode()


def _digest(dbt):
    digest = hashlib.sha256(
        repr((dbt.variables, dbt.resources, dbt.output, dbt.database.name)).encode()
    )
    for path in sorted(dbt.folder.rglob("*")):
        is_input = path.name != "profiles.yml" and not path.is_relative_to(dbt.folder / "target")
        if is_input and path.is_file():
            digest.update(path.read_bytes())
    return digest.hexdigest()
