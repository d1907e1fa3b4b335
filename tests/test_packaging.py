"""The wheel holds everything that the program reads at run time."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

CHECKOUT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def unpacked_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(CHECKOUT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as files:
        files.extractall(folder / "unpacked")
    return folder / "unpacked"


def files_in(folder):
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in found if not any(part.startswith((".", "__pycache__")) for part in path.parts)}


def test_the_wheel_carries_the_package_with_its_assets_and_the_sample_data(unpacked_wheel):
    samples = {"sample_data" / path for path in files_in(CHECKOUT / "sample_data")}
    assert files_in(unpacked_wheel / "carpool") == files_in(CHECKOUT / "carpool") | samples


def test_an_installed_package_finds_its_own_sample_data(unpacked_wheel):
    program = "from carpool.folders import sample_folder; print(sample_folder())"
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=unpacked_wheel, text=True)
    assert Path(printed.strip()).samefile(unpacked_wheel / "carpool" / "sample_data")
