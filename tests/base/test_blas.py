import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import ThreadpoolController

from cztqd_core.base import blas


@pytest.fixture
def thread_counts():
    """Reads BLAS's thread counts, which begin at 3. They are set from a thread that ends, and so lays no claim."""
    controller = ThreadpoolController().select(user_api="blas")
    if not controller.info():
        pytest.skip("this BLAS has no thread setting")
    blas._controller.cache_clear()
    with ThreadPoolExecutor(1) as passing:
        limit = passing.submit(controller.limit, limits=3).result()
    yield lambda: {each["num_threads"] for each in controller.info()}
    with limit:
        pass


def test_blocks_may_overlap_across_threads_and_the_users_setting_returns(thread_counts):
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        for first, second in ((one, other), (other, one)):
            early, late = blas.one_thread(), blas.one_thread()
            first.submit(early.__enter__).result()
            second.submit(late.__enter__).result()
            first.submit(early.__exit__, None, None, None).result()
            assert thread_counts() == {1}
            second.submit(late.__exit__, None, None, None).result()
            assert thread_counts() == {3}


class PerThreadLibrary(threading.local):
    """Stands in for MKL, and for OpenBLAS with OpenMP, which keep a limit for each thread."""

    user_api = "blas"
    prefix = filepath = "library"
    num_threads = 3

    def info(self, **_):
        return {"user_api": self.user_api, "num_threads": self.num_threads}

    def set_num_threads(self, count):
        self.num_threads = count


def controller_of(*libraries):
    controller = ThreadpoolController()
    controller.lib_controllers = list(libraries)
    return controller


@pytest.fixture
def own_count(monkeypatch):
    """Reads the calling thread's limit in such a library."""
    library = PerThreadLibrary()
    controller = controller_of(library)
    monkeypatch.setattr(blas, "_controller", lambda _: controller)
    return lambda *_: library.num_threads


def test_a_limit_for_each_thread_is_set_and_restored_on_each(own_count):
    with ThreadPoolExecutor(1) as first, ThreadPoolExecutor(1) as second:

        def counts():
            return [thread.submit(own_count).result() for thread in (first, second)]

        early, late = blas.one_thread(), blas.one_thread()
        first.submit(early.__enter__).result()
        second.submit(late.__enter__).result()
        assert counts() == [1, 1]
        first.submit(early.__exit__, None, None, None).result()
        assert counts() == [3, 1]
        second.submit(late.__exit__, None, None, None).result()
        assert counts() == [3, 3]


def test_a_worker_has_the_limit_only_for_work_from_inside_a_block(own_count):
    with ThreadPoolExecutor(1) as worker:
        with blas.one_thread():
            assert worker.submit(blas.with_callers_limit(own_count), None).result() == 1
        assert worker.submit(blas.with_callers_limit(own_count), None).result() == 3


def test_a_library_that_loads_during_a_block_is_limited_and_restored_too(thread_counts, monkeypatch):
    controllers = iter([controller_of(), *[ThreadpoolController().select(user_api="blas")] * 2])
    monkeypatch.setattr(blas, "_controller", lambda _: next(controllers))
    early, late = blas.one_thread(), blas.one_thread()
    with blas.one_thread():
        early.__enter__()
        late.__enter__()
        early.__exit__(None, None, None)
        assert thread_counts() == {1}
        late.__exit__(None, None, None)
    assert thread_counts() == {3}
