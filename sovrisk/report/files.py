"""Write a file so that its readers see the old one or the new one, and never half of either."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from sovrisk.errors import SovriskError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft, which takes the place of `path` if the block ends well."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=path.parent, prefix=".draft-") as folder:
            draft = Path(folder, f"draft{path.suffix}")
            yield draft
            draft.replace(path)
    except OSError as error:
        raise SovriskError(
            f"Could not write {path}: {error.strerror or error}. Close the file if a program "
            "has it open, or choose another place for it."
        ) from None
