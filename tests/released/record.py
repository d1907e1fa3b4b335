"""Records a release, for the tests beside this file. In a checkout of that release, run

PYTHONPATH=THIS_CHECKOUT python -m tests.released.record NAME
"""

import json
import re
import sys
import tarfile
import tempfile
from pathlib import Path

from benchmarks.load import server
from tests.released import surface

PLANS = {
    "with rules": surface.RULES,
    "losing": {"max_trucks": 1, "time_limit": 1},
    "failed": {"capacity": 1, "time_limit": 1},
}


def record(target, folder):
    inputs = surface.write_inputs(folder)
    stored = folder / "stored"
    lines = {*surface.python_surface(inputs), *surface.command_surface(inputs, folder / "plan")}
    with server(stored / "data") as client:
        ids = {name: surface.submit(client, inputs, options) for name, options in PLANS.items()}
        states = {name: surface.final_state(client, plan_id) for name, plan_id in ids.items()}
        lines.update(surface.http_surface(client, ids["with rules"]))
        # The server is killed with one of these running and one waiting.
        queued = [surface.submit(client, inputs, surface.RULES) for _ in range(2)]
    (stored / "answers.json").write_text(json.dumps({"ended": states, "queued": queued}))
    (folder / "plan").rename(stored / "plan")
    # A map carries a copy of Leaflet, which is not ours to keep here. It is only ever served or replaced.
    for page in stored.rglob("map.html"):
        page.write_text("<!doctype html><title>Shared truck routes</title>")

    documented = set(
        re.findall(r"\w+", " ".join(re.findall("`.*?`", Path("docs/python.md").read_text("utf-8"))))
    )
    site_fields = {line.split()[-1] for line in lines if line.startswith("command column manifest.csv")}
    kept = [
        line
        for line in lines
        if not line.startswith("python member") or line.split()[-1] in documented | site_fields
    ]
    target.mkdir(exist_ok=True)
    (target / "surface.txt").write_text("".join(f"{line}\n" for line in sorted(kept)))
    with tarfile.open(target / "stored.tar.xz", "w:xz") as archive:
        archive.add(
            stored, ".", filter=lambda entry: entry.replace(uid=0, gid=0, uname="", gname="", deep=False)
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(__file__).parent / sys.argv[1], Path(scratch))
