"""Where the shipped templates are."""

from pathlib import Path


def templates_folder() -> Path:
    """Inside the package when installed from a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return (
        package / "templates" if (package / "templates").is_dir() else package.parent / "templates"
    )
