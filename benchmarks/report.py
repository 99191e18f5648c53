"""Markdown tables."""

from benchmarks.cases import print_header, print_row


def print_table(title, header, rows):
    print_header(title, *header)
    for row in rows:
        print_row(*row)
