"""A machine as links, joints and meshes, and the speeds that follow from them."""
