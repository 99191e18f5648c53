import subprocess
import sys
from pkgutil import resolve_name

import pytest

from lodf_viz.readers.formats import Format, format_of
from tests.readers import cases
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


@pytest.mark.parametrize(
    ("name", "text", "what"),
    [
        ("case.pwb", "\0\1", "binary PowerWorld case"),
        ("case.txt", "$$General;ID(a:40);Descr(a:40)\n1;Version\n", "PowerFactory"),
        ("master.txt", "Clear\nNew Circuit.ring basekv=12.47\n", "OpenDSS"),
        ("case.dat", "param: BUS: load :=\n1 30;\n", "AMPL"),
        ("case.m", "Bus.con = [1 230 1 0];\n", "PSAT"),
        ("case.m", "busdata = [1 1 1.06];\nlinedata = [1 2 0.02 0.06];\n", "columns of its own"),
        ("case.json", '{"elements": {"bus": {"1": {}}}}', "Egret"),
        ("case.txt", "<!DOCTYPE html><html>", "web page"),
        ("paper.aux", "\\relax\n", "without PowerWorld's data"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, text, what):
    assert what in cases.refusal(cases.write(tmp_path, name, text))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("0, 100.0, 33 / comment\n\n\n1, 'A', 230, 3\n", Format.PSSE),
        ("0  100.000\ntitle\ntitle\n1, 3, 0, 0, 0, 0, 1, 1, 0, 'A', 230\n", Format.PSSE),
        ("from,to,x\n1,'A',0.1\n", Format.CSV),
        ("Bus data\nbus,load\n1,30\n", Format.CSV),
    ],
)
def test_a_text_file_is_known_by_its_content(tmp_path, text, kind):
    assert format_of(str(cases.write(tmp_path, "case.txt", text))) is kind
