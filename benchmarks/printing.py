"""Markdown tables, which the benchmarks print ready to paste into the manual."""


def print_heading(*titles: str, blank_line: bool = True) -> None:
    """Begin a table, by default after a blank line."""
    if blank_line:
        print()
    print_row(*titles)
    print_row(*["---" for _ in titles])


def print_row(*cells: object) -> None:
    text = " | ".join(str(cell) for cell in cells)
    print(f"| {text} |", flush=True)
