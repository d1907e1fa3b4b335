"""A copy of the data folder, made while the server runs."""

import os
import shutil
import zipfile
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

from carpool.web.storage.data_folder import FORMAT_FILE
from carpool.web.storage.tables import Storage


def write_backup(storage: Storage, plans_lock: AbstractContextManager[Any], target: Path) -> None:
    """Writes a zip that unpacks to the data folder as it was at one moment, without its drafts.

    Plans are added, finished and deleted under `plans_lock`. It is held only while the database is copied
    and the plans' files, which never change, are given second names.
    """
    folder = storage.folder
    with folder.scratch() as copy:
        with plans_lock:
            storage.database.copy_to(copy / folder.database.name)
            for plan_id in storage.plans.ids():
                with suppress(FileNotFoundError):
                    own = folder.files_of(plan_id)
                    shutil.copytree(own, copy / own.relative_to(folder.path), copy_function=_link_or_copy)
        for file in (folder.path / FORMAT_FILE, storage.learnt.path):
            with suppress(FileNotFoundError):
                shutil.copyfile(file, copy / file.name)
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(copy.rglob("*")):
                archive.write(path, path.relative_to(copy))


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
