"""Reading a spline's designation as it stands on drawings and in catalogs."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil, floor
from typing import Literal

from gearcad import limits

Side = Literal["shaft", "hub"]
SIDES: tuple[Side, ...] = ("shaft", "hub")
DIN, ISO = "DIN 5480", "ISO 4156"
LEAST_TEETH = 6
# DIN 5480's shifts, and how far outside them a designation is still taken at its word.
SHIFTS, _CREDIBLE_SHIFTS = (-0.05, 0.45), (-0.3, 0.9)

_EXAMPLES = 'write it like "DIN 5480 W25x1.25x18x8f" or "ISO 4156 INT 24z x 2.5m x 30R x 5H"'
_CLASSES = {DIN: range(5, 13), ISO: range(4, 8)}
_LETTERS = {
    (DIN, "shaft"): "a b c d e f g h js k m n p r s t u v",
    (DIN, "hub"): "F G H J K M",
    (ISO, "shaft"): "d e f h js k",
    (ISO, "hub"): "H",
}
_WORDS: dict[Side, str] = {
    "shaft": "zahnwelle|welle|shaft|external|ext|w",
    "hub": "zahnnabe|nabe|hub|internal|int|n",
}
_NUMBER = r"\d{1,5}(?:\.\d{1,6})?"
_FIT = r"(\d{1,2})(js|[a-w])"
_FITS = rf"(?P<fits>(?:[ x/]*{_FIT}){{0,2}})"
_STANDARD = re.compile(r"(?:din[ -]?)?(?:din[ -]?5480|iso[ -]?4156)(?:-\d\b)?(?::[\d-]+)?", re.I)
_OTHER = re.compile(r"\b(?:din|iso|ansi|sae|jis|gb|nf|bs|uni|gost)(?![a-z])[ /A-Z.]*[\d.]*", re.I)
_DIN_SIZES = re.compile(rf"(?P<sizes>{_NUMBER}(?:x{_NUMBER}(?![a-w\d.])){{1,3}}){_FITS}", re.I)
_ISO_SIZES = re.compile(
    rf"(?P<teeth>\d{{1,5}})z[ x]*(?P<module>{_NUMBER})m[ x]*(?P<form>(?:30|37\.5|45)[pr]?){_FITS}",
    re.I,
)


@dataclass(frozen=True)
class Fit:
    grade: int
    letter: str

    def __str__(self) -> str:
        return f"{self.grade}{self.letter}"


@dataclass(frozen=True)
class Designation:
    """`fits` has an entry for each side that is designated, and None where no fit is named.

    `size` is DIN's reference diameter; `form` is ISO's pressure angle and root, such as "30R".
    """

    standard: str
    module: float
    teeth: int
    fits: Mapping[Side, Fit | None]
    size: float = 0.0
    form: str = "30"
    teeth_solved: bool = False

    @property
    def pressure_angle(self) -> float:
        """In degrees."""
        return float(self.form.rstrip("PR"))

    @property
    def shift(self) -> float:
        """The shaft's, in modules."""
        return _shift(self.size, self.module, self.teeth) if self.size else 0.0

    def text(self, side: Side) -> str:
        """One side's designation, as its standard writes it."""
        if self.standard == DIN:
            words = [f"{'W' if side == 'shaft' else 'N'} {self.size:g}", f"{self.module:g}"]
            words.append(str(self.teeth))
        else:
            words = [f"{'EXT' if side == 'shaft' else 'INT'} {self.teeth}z", f"{self.module:g}m"]
            words.append(self.form)
        fit = self.fits.get(side)
        return f"{self.standard} {' x '.join(words + [str(fit)] * bool(fit))}"


def read_designation(written: str) -> Designation:
    """Raises ValueError with a message for the user."""
    text = unicodedata.normalize("NFKC", written.replace("º", "").replace("°", ""))
    text = re.sub(r"[‐-―−]", "-", re.sub(r"(?<=\d),(?=\d)", ".", text))
    named = {DIN if "5480" in found else ISO for found in _STANDARD.findall(text)}
    text = _STANDARD.sub(" ", text)
    if other := _OTHER.search(text):
        raise ValueError(f"gearcad knows {DIN} and {ISO}, not {other[0].strip()}; {_EXAMPLES}")
    if re.search(r"(?<![a-z])[wn] ?[ai] *\d", text, re.I):
        raise ValueError(
            "A and I mark a spline that centers on a diameter; designate it without them, and give "
            "that diameter as tip_diameter or root_diameter"
        )
    text, sides = _without_sides(text)
    text = re.sub(r"(?<=\d) (?=[a-w])", "", re.sub(r"[\s_,;:()-]+", " ", text), flags=re.I)
    text = re.sub(r" ?[xX×✕хХ*·] ?", "x", text).strip(" /")
    iso, din = _ISO_SIZES.fullmatch(text), _DIN_SIZES.fullmatch(text)
    standard, match = (ISO, iso) if iso else (DIN, din)
    if not match or named - {standard}:
        raise ValueError(f"{written[:60]!r} cannot be read; {_EXAMPLES}")
    fits = _fits(standard, re.findall(_FIT, match["fits"], re.I), sides)
    found = _iso(match, fits) if iso else _din([float(n) for n in match["sizes"].split("x")], fits)
    if not LEAST_TEETH <= found.teeth <= limits.MAX_TEETH:
        raise ValueError(f"a spline has {LEAST_TEETH} to {limits.MAX_TEETH} teeth; {_EXAMPLES}")
    return found


def _without_sides(text: str) -> tuple[str, set[Side]]:
    """The words for the sides stand before the first number, where no fit's letter does."""
    start = next((at for at, character in enumerate(text) if character.isdigit()), len(text))
    head, sides = text[:start], set[Side]()
    for side, words in _WORDS.items():
        head, count = re.subn(rf"\b(?:{words})\b\.?", " ", head, flags=re.I)
        sides |= {side} if count else set()
    return re.sub(r"(?i)\b(?:involute|spline)\b", " ", head) + text[start:], sides


def _fits(
    standard: str, written: list[tuple[str, str]], sides: set[Side]
) -> dict[Side, Fit | None]:
    fits: dict[Side, Fit | None] = dict.fromkeys(sides or (() if written else SIDES))
    alone = len(written) == 1 and len(sides) == 1
    for grade, letter in written:
        side: Side = next(iter(sides)) if alone else "hub" if letter.isupper() else "shaft"
        letter = letter.upper() if side == "hub" else letter.lower()
        if fits.get(side):
            raise ValueError("write the hub's fit in capitals and the shaft's small, like 9H/8f")
        classes, letters = _CLASSES[standard], _LETTERS[standard, side].split()
        if int(grade) not in classes or letter not in letters:
            raise ValueError(
                f"{standard} has no fit {grade}{letter} for a {side}; its classes are "
                f"{classes[0]} to {classes[-1]}, and its letters {', '.join(letters)}"
            )
        fits[side] = Fit(int(grade), letter)
    return {side: fits[side] for side in SIDES if side in fits}


def _module(module: float) -> float:
    if not limits.MIN_MODULE <= module <= limits.MAX_MODULE:
        low, high = limits.MIN_MODULE, limits.MAX_MODULE
        raise ValueError(f"the module is {module:g}, and must lie between {low:g} and {high:g}")
    return module


def _iso(match: re.Match[str], fits: dict[Side, Fit | None]) -> Designation:
    form = match["form"].upper()
    if form == "30":
        raise ValueError("write 30P for a flat root, or 30R for a fillet root")
    if form in ("37.5P", "45P"):
        raise ValueError(f"{ISO} has a flat root at 30 degrees only; write {form[:-1]}")
    form = form if form.startswith("30") else form.rstrip("R")
    return Designation(ISO, _module(float(match["module"])), int(match["teeth"]), fits, form=form)


def _shift(size: float, module: float, teeth: float) -> float:
    return round((size / module - teeth - 1.1) / 2, 12) + 0.0


def _din(numbers: list[float], fits: dict[Side, Fit | None]) -> Designation:
    size, module, *rest = numbers
    ratio = size / _module(module)
    usual = range(ceil(ratio - 2 - 1e-9), floor(ratio - 1 + 1e-9) + 1)
    counts = " or ".join(map(str, usual))

    def credible(teeth: float) -> bool:
        low, high = _CREDIBLE_SHIFTS
        return teeth.is_integer() and low <= _shift(size, module, teeth) <= high

    if usual[-1] < LEAST_TEETH:
        raise ValueError(f"{size:g} mm has no room for {LEAST_TEETH} teeth of module {module:g}")
    # Older drawings name the pressure angle before the teeth.
    if rest[:1] == [30] and (len(rest) == 2 or not credible(30.0)):
        rest = rest[1:]
    if len(rest) > 1:
        raise ValueError(f"{DIN} has a pressure angle of 30 degrees, not {rest[0]:g}")
    if rest and not credible(rest[0]):
        raise ValueError(f"{size:g} x {module:g} has {counts} teeth, not {rest[0]:g}")
    if not rest and len(usual) > 1:
        raise ValueError(
            f"{size:g} x {module:g} may have {counts} teeth; count them, and write it like "
            f"{size:g}x{module:g}x{usual[0]}"
        )
    return Designation(DIN, module, int((rest or usual)[0]), fits, size, teeth_solved=not rest)
