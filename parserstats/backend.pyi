from ._api.model import CacheInfo, Model

__all__ = ["Scorer"]

class Scorer:
    def __init__(self, model: Model, cache_size: int = ...) -> None: ...
    def cache_info(self) -> CacheInfo: ...
