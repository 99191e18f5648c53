"""``lodf-viz course``: the lessons as a static site, or as homework with its key."""

from argparse import Namespace

from lodf_viz.model.errors import GridError


def write_course(arguments: Namespace) -> None:
    raise GridError("The course command is being built.")
