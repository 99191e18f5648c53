"""Markdown tables, printed row by row as the figures come in."""


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(title, *columns):
    print(f"\n### {title}\n")
    print_row(*columns)
    print_row("---", *["---:"] * (len(columns) - 1))


def print_table(title, header, rows):
    print_header(title, *header)
    for row in rows:
        print_row(*row)
