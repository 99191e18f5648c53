import pytest

from tests.readers.cases import write


@pytest.fixture
def folder(tmp_path):
    """Write CSV files by their stems, and give their folder."""

    def save(**texts):
        for stem, text in texts.items():
            write(tmp_path, f"{stem}.csv", text)
        return tmp_path

    return save
