"""A second thread for the survival library, which releases Python's lock while it works."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import ParamSpec, TypeVar

from claimlife.settings import Settings

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Background(ThreadPoolExecutor):
    """Work sent here must not touch the warehouse. With `threads = 1`, it is waited for."""

    def __init__(self, settings: Settings) -> None:
        # Each fit holds a copy of its data, so memory is what limits the workers.
        super().__init__(max_workers=2)
        self._one_at_a_time = settings.resources.threads == 1

    def submit(
        self,
        work: Callable[Arguments, Result],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Future[Result]:
        future = super().submit(work, *arguments, **keywords)
        if self._one_at_a_time:
            wait([future])
        return future
