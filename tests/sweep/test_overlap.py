"""The volume that two parts share, where their triangles allow a boolean and where they do not."""

from dataclasses import replace

import numpy as np
import pytest
import trimesh

from gearcad.geometry.body import Facets
from gearcad.geometry.transforms import translation
from gearcad.meshes.preview import preview
from gearcad.sweep.overlap import overlap


def test_triangles_that_are_no_solid_give_no_volume_and_are_shown_whole():
    box = trimesh.creation.box((2, 2, 2))
    for _ in range(6):
        box = box.subdivide()
    sound = Facets(np.array(box.vertices), np.array(box.faces), 0.0)
    flawed = replace(sound, faces=np.r_[sound.faces[:1, ::-1], sound.faces[1:]])
    poses = np.eye(4), translation(1.5, 0.01, 0.01)
    assert overlap((sound, sound), poses, 0.5)[0] == pytest.approx(0.5 * 1.99**2)
    volume, shared = overlap((sound, flawed), poses, 0.5)
    assert np.isnan(volume) and not len(shared.faces)
    assert len(preview(sound)[0].faces) < len(preview(flawed)[0].faces) == len(box.faces)
