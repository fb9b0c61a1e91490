import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
FOLDERS = ["citewire", "daemon", "migrations", "templates", "workers"]


def test_the_wheel_holds_every_file_of_the_source(tmp_path):
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, file)
    source = {str(file) for folder in FOLDERS for file in Path(folder).rglob("*") if file.is_file()}

    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
    subprocess.run(build, check=True, capture_output=True)

    with zipfile.ZipFile(next(Path("dist").glob("*.whl"))) as wheel:
        packed = set(wheel.namelist())
    assert {f"citewire/{file.removeprefix('citewire/')}" for file in source} - packed == set()
