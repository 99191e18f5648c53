import subprocess
import sys
from pkgutil import resolve_name

import pytest

from lodf_viz.readers.formats import Format
from tests.readers.oracles import refusal


@pytest.mark.parametrize("kind", [kind for kind in Format if kind.value.reader])
def test_every_entry_names_a_reader(kind):
    assert callable(resolve_name(f"lodf_viz.readers.{kind.value.reader}"))


def test_no_extension_belongs_to_two_formats():
    extensions = [extension for kind in Format for extension in kind.value.extensions.split()]
    assert len(extensions) == len(set(extensions))


def test_a_format_without_a_reader_is_an_error():
    assert "not a whole grid" in refusal(Format.GEOJSON.read, "places.geojson")


def test_a_reader_is_imported_only_when_its_format_is_met():
    program = "import sys, lodf_viz.readers.files; sys.exit('lodf_viz.readers.psse' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
