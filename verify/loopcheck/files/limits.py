"""The limits on input. Each is checked before the work or the memory that it guards is spent."""

from loopcheck.files.refusal import Refusal

MIB = 1 << 20

DIMENSION = 20_000_000
ENTRIES = 100_000_000
CELLS = 25_000_000
DIGITS = 4_000
EXPONENT = 4_000
SIZE = 2048 * MIB
FREE_UNPACKING = 100 * MIB
PACKING_RATIO = 100
MEMBERS = 10_000
NESTING = 4


def check_shape(rows: int, columns: int) -> None:
    """Refuse a shape that is empty or too large."""
    if max(rows, columns) > DIMENSION:
        raise Refusal(f"the size {rows:,} × {columns:,} is beyond the limit of {DIMENSION:,} rows or columns")
    if min(rows, columns) < 1:
        raise Refusal(f"the size is {rows} × {columns}, so there is nothing to read")


def check_entries(count: int) -> None:
    """Refuse too many stored entries."""
    if count > ENTRIES:
        raise Refusal(f"{count:,} stored entries are beyond the limit of {ENTRIES:,}")


def check_cells(count: int) -> None:
    """Refuse too large a table. Tables spell out their zeros, and cost more for each than other formats."""
    if count > CELLS:
        raise Refusal(f"the table is beyond the limit of {CELLS:,} cells; save it as Matrix Market or .npz")


def check_members(count: int) -> None:
    """Refuse too many files in an archive, or too many variables or sheets in a file."""
    if count > MEMBERS:
        raise Refusal(f"it holds more than the limit of {MEMBERS:,} files or variables")


def check_size(size: int) -> None:
    """Refuse too many bytes."""
    if size > SIZE:
        raise Refusal(f"it is larger than the limit of {SIZE // MIB:,} MiB")


def check_unpacked(size: int, packed: int) -> None:
    """Refuse ``size`` bytes that come from ``packed`` compressed ones, if no real matrix packs so well."""
    check_size(size)
    if size > FREE_UNPACKING + PACKING_RATIO * packed:
        raise Refusal(
            f"it unpacks to more than the limit of {FREE_UNPACKING // MIB} MiB plus {PACKING_RATIO} times "
            "its packed size; save it uncompressed or in a sparse format"
        )
