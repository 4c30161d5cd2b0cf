"""What `hmmmAssembler` and `hmmmSimulator` share. It is here because homework files reload those two."""

IMAGE = "out.b"

# After a failed assembly the image is still that of an earlier program.
is_image_stale: bool = False
