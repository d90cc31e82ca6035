"""Compiled passes over a file's bytes. Cell c is ``data[starts[c]:ends[c]]``."""

import numpy as np

from sdpviz.arrays import Array
from sdpviz.linalg.compiled import inlined, kernel

NEWLINE, SPACE, QUOTE, PLUS, MINUS, POINT, ZERO, NINE, LETTER_E = b'\n "+-.09e'
OTHER, PLAIN, EXACT, LONG = range(4)
"""What a cell holds: no number; a whole number as ``str`` spells it; another number; or one with
too many digits to convert here."""
_POWERS = np.array([float(10**k) for k in range(23)])


@inlined
def _byte(data: Array, at: int) -> int:
    return data[np.uint64(at)] if at < len(data) else NEWLINE


@inlined
def _is_blank(byte: int, separator: int) -> bool:
    return byte <= SPACE and byte != NEWLINE and (byte != separator or byte == SPACE)


@inlined
def _past_quotes(data: Array, start: int, separator: int) -> int:
    """Where the quoted text at ``start`` ends; ``start`` itself if it is never closed."""
    at = start + 1
    while at < len(data) and not (separator == SPACE and data[at] == NEWLINE):
        if data[at] == QUOTE:
            at += 1
            following = _byte(data, at)
            if following != QUOTE:
                return at if following <= SPACE or following == separator else start
        at += 1
    return start


@kernel
def split(
    data: Array, separator: int, starts: Array, ends: Array, first: Array, widths: Array
) -> tuple[int, int]:
    """Find the cells, and each row's first cell and width. Returns the counts of cells and rows.

    A space stands for any run of blanks. Blank lines make no row, and a width leaves out empty
    cells at the row's end. Stops early when ``starts`` is full.
    """
    at = cells = rows = 0
    last_blank = SPACE if separator == SPACE else -1
    while at < len(data):
        begin, width = cells, 0
        while True:
            while _is_blank(_byte(data, at), separator):
                at += 1
            start = at
            if _byte(data, at) == QUOTE:
                at = _past_quotes(data, at, separator)
            byte = _byte(data, at)
            while byte != NEWLINE and byte != separator and byte > last_blank:
                at += 1
                byte = _byte(data, at)
            end = at
            while end > start and _byte(data, end - 1) <= SPACE:
                end -= 1
            if end == start + 2 and data[start] == QUOTE and data[start + 1] == QUOTE:
                end = start
            if cells == len(starts):
                return cells, rows
            starts[cells], ends[cells] = start, end
            cells += 1
            if end > start:
                width = cells - begin
            at += 1
            if byte == NEWLINE:
                break
        if separator == SPACE or (width == 0 and cells == begin + 1):
            cells = begin + width
        if cells > begin:
            first[rows], widths[rows] = begin, width
            rows += 1
    return cells, rows


@kernel
def parse(
    data: Array, starts: Array, ends: Array, cells: Array, values: Array, kinds: Array
) -> None:
    """Convert cells to floats, NaN where that fails.

    Up to 15 digits and a power of ten up to 22 are both exact, so that one product or quotient
    is correctly rounded (Clinger, 1990).
    """
    for place, cell in enumerate(cells):
        at, end = np.int64(starts[cell]), np.int64(ends[cell])
        if end > at + 1 and _byte(data, at) == QUOTE and _byte(data, end - 1) == QUOTE:
            at, end = at + 1, end - 1
        start, lead = at, _byte(data, at)
        if lead == MINUS or lead == PLUS:  # noqa: SIM109
            at += 1
        mantissa = digits = power = 0
        pointed = long = False
        while at < end:
            byte = _byte(data, at)
            if ZERO <= byte <= NINE:
                digits += 1
                if mantissa < 10**14:
                    mantissa = 10 * mantissa + (byte - ZERO)
                    power -= pointed
                else:
                    long |= byte != ZERO
                    power += not pointed
            elif byte == POINT and not pointed:
                pointed = True
            else:
                break
            at += 1
        plain = digits == end - start and power == 0 and (lead != ZERO or digits == 1)
        if at + 1 < end and _byte(data, at) | SPACE == LETTER_E:
            sign, exponent = _byte(data, at + 1), 0
            at += 2 if (sign == MINUS or sign == PLUS) and at + 2 < end else 1  # noqa: SIM109
            while at < end and ZERO <= _byte(data, at) <= NINE:
                exponent = min(10 * exponent + (_byte(data, at) - ZERO), 10**12)
                at += 1
            power += -exponent if sign == MINUS else exponent
        if at != end or digits == 0:
            values[place], kinds[place] = np.nan, OTHER
        elif long or abs(power) > 22:
            values[place], kinds[place] = np.nan, LONG
        else:
            value = mantissa * _POWERS[power] if power >= 0 else mantissa / _POWERS[-power]
            values[place] = -value if lead == MINUS else value
            kinds[place] = PLAIN if plain else EXACT


@kernel
def intern(
    data: Array, starts: Array, ends: Array, cells: Array, slots: Array, codes: Array, found: Array
) -> int:
    """Number the distinct texts in order of appearance, and put one cell of each in ``found``.

    ``slots`` is a zeroed hash table whose size is a power of two. Stops when ``found`` is full.
    """
    count, mask = 0, len(slots) - 1
    for place, cell in enumerate(cells):
        start, length = starts[cell], ends[cell] - starts[cell]
        digest = 0
        for at in range(start, start + length):
            digest = (digest ^ _byte(data, at)) * 0x2545F4914F6CDD1D
            digest ^= digest >> 29
        slot = digest & mask
        while slots[slot]:
            other = found[slots[slot] - 1]
            if ends[other] - starts[other] == length:
                at = 0
                while at < length and _byte(data, start + at) == _byte(data, starts[other] + at):
                    at += 1
                if at == length:
                    break
            slot = (slot + 1) & mask
        if not slots[slot]:
            if count == len(found):
                break
            found[count] = cell
            count += 1
            slots[slot] = count
        codes[place] = slots[slot] - 1
    return count
