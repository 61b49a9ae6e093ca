from .shape import Shape

VECTORISED: bool

class Workspace:
    def __init__(self, shape: Shape, rows: int) -> None: ...
