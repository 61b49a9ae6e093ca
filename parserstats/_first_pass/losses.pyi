# Compiled functions only; see losses.pxd.
