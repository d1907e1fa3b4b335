"""Damaged files give sites or problems, never an exception. FUZZ_ROUNDS sets a longer run."""

import os
import random

import pytest

from carpool.sites import check_sites
from tests.sites.formats.saving import FORMS, ROWS, unzipped, zipped

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
TOKENS = b'" , ; \n \r \0 [ ] { } < > & - null 1e999 NaN [] {} \xff\xff\xff\x7f \xef\xbb\xbf \\ud800'.split(
    b" "
)


def mutated(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.8:
        # Damage to the packed bytes seldom gets past their checksum.
        members = unzipped(content)
        name = rng.choice(sorted(members))
        return zipped(members | {name: mutated(members[name], rng)})
    data = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        token = rng.choice([*TOKENS, rng.randbytes(1), rng.randbytes(4), bytes(data[at // 2 : at // 2 + 20])])
        replaced = rng.choices([len(token), 0, rng.randrange(20), len(data)], [12, 3, 3, 1])[0]
        data[at : at + replaced] = token
    return bytes(data)


@pytest.mark.parametrize("form", FORMS)
def test_mutated_files_never_raise(write, form):
    rng = random.Random(form)
    content = FORMS[form](ROWS)
    # Each workbook takes a process of its own.
    for _ in range(ROUNDS // 3 if form.startswith("book") else ROUNDS):
        checked = check_sites(write(form, mutated(content, rng)))
        assert checked.sites or checked.problems
        assert all(abs(site.lat) <= 90 and abs(site.lon) <= 180 for site in checked)
