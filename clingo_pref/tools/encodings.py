"""The programs that ship with the package."""

from __future__ import annotations

from pathlib import Path

from ..errors import PreferenceError


def _folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    # A wheel holds them inside the package, a checkout beside it.
    return package / "encodings" if (package / "encodings").is_dir() else package.parent / "encodings"


def list_encodings() -> dict[str, str]:
    """The name of each installed encoding, with a line on what it does."""
    paths = sorted(_folder().glob("*.lp"))
    return {path.stem: path.read_text("utf-8").partition("\n")[0].lstrip("% ") for path in paths}


def encoding_path(name: str) -> Path:
    """The path of an installed encoding, such as `plugin` or `voting`."""
    names = list_encodings()
    stem = name.removesuffix(".lp")
    if stem not in names:
        raise PreferenceError(f"error: unknown encoding {name!r}\n  choose one of {', '.join(names)}")
    return _folder() / f"{stem}.lp"
