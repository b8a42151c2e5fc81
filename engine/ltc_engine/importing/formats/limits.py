"""How much a file may hold. docs/import-limits.md states these."""

from ltc_engine.notes import InputError

LARGEST_FILE = 100 * 2**20
LARGEST_UNPACKED = 400 * 2**20
MOST_CELLS = 20_000_000
MOST_ROWS = 2_000_000
DEEPEST_XML = 50


def check_unpacked(size: int) -> None:
    if size > LARGEST_UNPACKED:
        raise InputError(f"unpacked, it is larger than the limit of {LARGEST_UNPACKED >> 20} MB.")


def check_cells(cells: int, rows: int = 0) -> None:
    if cells > MOST_CELLS or rows > MOST_ROWS:
        limit = f"{MOST_CELLS:,} cells" if cells > MOST_CELLS else f"{MOST_ROWS:,} rows"
        raise InputError(
            f"it spans more than the limit of {limit}. Delete any stray cell far from the table, "
            "or copy the part you need into a new file."
        )
