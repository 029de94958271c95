from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import ThreadpoolController

from cztqd_core import blas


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
