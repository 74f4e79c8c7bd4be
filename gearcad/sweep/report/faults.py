"""What the sweep found wrong: where, when, and the fix that fits."""

from collections.abc import Iterator
from itertools import product
from math import degrees
from shlex import quote

import numpy as np

from gearcad.kinematics.links import FRAME, alone
from gearcad.results.report import Finding
from gearcad.sweep.approach import FIT
from gearcad.sweep.encounter import Encounter, Question

# More transmission error than this, in modules, is beyond any relief.
_UNEVEN = 0.015
_FIXES: dict[tuple[str, ...], str] = {
    ("tip", "root"): "shorten the tip, deepen the root or {room}, not backlash",
    ("tip", "fillet"): "shorten the tip, or give its mate a deeper root or a smaller root_radius",
    ("tip", "tip"): "shorten the tips, or check the center distance, the hands and the phase; a "
    "ring needs enough more teeth than its pinion",
    ("flank", "fillet"): "give the gear with that fillet a deeper root or a smaller root_radius",
}
# In modules: triangles that follow their surfaces this closely are fine enough for any part.
_FINE = 1e-3
# Axes are parallel, for the wording of a fix, above this cosine.
_ALONG = 0.99


def findings_of(encounter: Encounter) -> Iterator[Finding]:
    if encounter.twin:
        return
    approach, running, cycle = encounter.approach, encounter.running, encounter.cycle
    (first, second), (low, high) = encounter.names, approach.bounds
    both = f"{first} and {second}"
    if encounter.question:
        yield _question(encounter, encounter.question)
    elif approach.interferes:
        yield _interference(encounter)
    elif approach.verdict == "unproven":
        message = (
            f"{both} are not proved clear: {approach.doubt.reason}. Their least clearance lies "
            f"between {low:.5f} and {high:.5f} mm, and {approach.required:.5f} is required; "
            f"{approach.doubt.fix}"
        )
        yield Finding("unproven", "error", None, message, low - approach.required)
    elif running and _FINE * cycle.module < approach.uncertainty > approach.clearance:
        message = (
            f"{both} come within {approach.clearance:.4f} mm, and their triangles follow the "
            f"surfaces they were made from only to about {approach.uncertainty:.4f} mm; the "
            "verdict is on the triangles, so export finer if the parts are made from the surfaces"
        )
        margin = approach.clearance - approach.uncertainty
        yield Finding("coarse_mesh", "warning", None, message, margin)
    if not running:
        return
    if not running.engaged and not approach.interferes:
        lost = encounter.angle_at(running.times[np.isinf(running.backlash)][0])
        message = (
            f"after {lost:.2f} degrees, {second} can turn a whole pitch without touching {first} "
            f"(least distance {approach.clearance:.4f} mm); bring them into mesh"
        )
        yield Finding("not_engaged", "error", None, message)
    swing = float(np.ptp(running.lead)) if running.engaged else 0.0
    if swing > _UNEVEN * cycle.module + 2 * approach.uncertainty and not approach.interferes:
        message = (
            f"{second} turns unevenly by {swing:.4f} mm, so the flanks lose contact or run out; "
            "check the center distance, the contact ratio, the relief and the eccentricity"
        )
        yield Finding("uneven_motion", "warning", None, message, _UNEVEN * cycle.module - swing)
    if cycle.drift:
        yield Finding("speed_ratio", "error", None, speeds_miss(both, cycle.teeth, cycle.drift))


def speeds_miss(both: str, teeth: tuple[int, int], drift: float) -> str:
    return (
        f"{both} have {teeth[0]} and {teeth[1]} teeth, but their speeds miss that ratio by "
        f'{abs(drift):.3%}; a fraction such as "{teeth[0]}/{teeth[1]}" is exact'
    )


def _interference(encounter: Encounter) -> Finding:
    approach = encounter.approach
    names = [
        f"tooth {tooth} of {name}" if tooth else name
        for name, tooth in zip(encounter.names, approach.teeth)
    ]
    room = _more_room(encounter)
    if approach.bounds[1] < -approach.allowed:
        fault, fix = f"overlap by {-approach.clearance:.4f} mm", _jam_fix(encounter, room)
    else:
        fault = f"have {approach.clearance:.4f} mm of the {approach.required:g} mm asked for"
        fix = _FIXES.get(approach.features, "add backlash or {room}").format(room=room)
        fix = fix if encounter.running else "move them apart"
    x, y, z = encounter.in_frame(approach.place)
    message = (
        f"{names[0]} and {names[1]} {fault} ({approach.kind}) after "
        f"{encounter.angle_at(approach.time):.2f} degrees, at "
        f"({x:.3f}, {y:.3f}, {z:.3f}); {fix}"
    )
    margin = approach.clearance - max(approach.required, 0)
    return Finding("interference", "error", None, message, margin)


def _question(encounter: Encounter, question: Question) -> Finding:
    """About the parts whose link differs between a motion that collides and one that does not."""
    pairs = product(question.colliding, question.free)
    bad, good = min(pairs, key=lambda pair: sum(a != b for a, b in zip(*pair)))
    asked = [(name, a, b) for name, a, b in zip(encounter.names, bad, good) if a != b]

    def motion(name: str, link: str) -> str:
        own = {alone(name): "turns by itself", FRAME: "stands still"}
        return own.get(link, f"moves with {link}")

    def answer(name: str, link: str) -> str:
        return "frame" if link == FRAME else name if link == alone(name) else link

    approach = encounter.approach
    fault = (
        f"overlap by {-approach.clearance:.4f} mm"
        if approach.clearance < 0
        else f"have {approach.clearance:.4f} mm of the {approach.required:g} mm asked for"
    )
    colliding, free = (
        " and ".join(f"{n} {motion(n, links[k])}" for n, *links in asked) for k in (0, 1)
    )
    flags = (
        " ".join(f"--attach {quote(f'{n}={answer(n, links[k])}')}" for n, *links in asked)
        for k in (0, 1)
    )
    message = (
        f"{' and '.join(encounter.names)} {fault} if {colliding}, but not if {free}. The drawing "
        f"allows both; which is it? Answer with {' or '.join(flags)}"
    )
    return Finding("unknown_motion", "error", asked[0][0], message)


def _more_room(encounter: Encounter) -> str:
    a, b = encounter.placements
    # On parallel axes, only a ring turns the same way as its mate.
    inside = not (a.slides or b.slides) and np.sign(a.speed * b.speed) * (a.axis @ b.axis) > _ALONG
    return "reduce the center distance" if inside else "add center distance"


def _jam_fix(encounter: Encounter, room: str) -> str:
    approach, running, second = encounter.approach, encounter.running, encounter.names[1]
    if approach.features == FIT:
        return "they turn against each other in a fit that is too tight, or off center; open it"
    if encounter.rubs and not all(encounter.cycle.teeth):
        flag = quote(f"{encounter.names[1]}={encounter.names[0]}")
        return (
            f"they lie in each other as drawn; part them, or if they are one, say --attach {flag}"
        )
    if running is None:
        return "these parts should never touch; move them apart"
    if approach.on_blank:
        return "this is not between teeth; shift a gear along its axis, or trim the blank there"
    if running.free and running.phase_room > -2 * approach.allowed:
        lead = float(np.nanmean(running.backlash / 2 + running.lead))
        angle = degrees(abs(lead) / running.radius) if running.radius else None
        turn = f"{abs(lead):.4f} mm" if angle is None else f"{angle:.3f} degrees"
        return f"they have play, but {second} is about {turn} out of phase; correct its phase"
    if running.free:
        return (
            f"runout or uneven teeth exceed the play at a fixed ratio. With {second} free to give "
            "way the set would still turn, unevenly; reduce the runout or add backlash"
        )
    fix = _FIXES.get(approach.features, "add backlash or {room}, and check the hands")
    fix = fix.format(room=room)
    uneven = running.engaged and np.ptp(running.backlash) > _UNEVEN * encounter.cycle.module
    return f"it jams even with {second} free to give way; {fix}" if uneven else fix
