"""Long work leaves the interpreter free, and can be stopped."""

import _thread
import itertools
import multiprocessing
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from specs import ALIGN, pigeons, proved

import pfns

# No machine finishes this, so no test here depends on its speed.
ENDLESS = pigeons(20)


def search_has_stopped() -> bool:
    """Waits for the process to fall idle."""
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.002:
            return True
    return False


def test_a_timeout() -> None:
    with pytest.raises(pfns.Timeout) as caught:
        pfns.certify(ENDLESS, timeout=0.2)
    assert isinstance(caught.value, TimeoutError)
    assert (str(caught.value), caught.value.line) == ("gave up: the time limit passed", None)
    assert search_has_stopped()
    with pytest.raises(pfns.Timeout):
        proved(ALIGN).eval_rows(itertools.repeat({"x": 1}), timeout=0.05)


def test_ctrl_c_stops_the_search() -> None:
    spec = pfns.Spec(ENDLESS)
    # The timer's thread can run only if the search has released the GIL.
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        pfns.certify(spec, timeout=60)
    assert search_has_stopped()
    assert proved(ALIGN).total


def test_threads_share_a_theorem_and_certify_side_by_side() -> None:
    theorem, expected = proved(ALIGN), bytes(pfns.certify(ALIGN))

    def work(x: int) -> bool:
        return bytes(pfns.certify(ALIGN)) == expected and theorem.eval(x=x << 2000) == {"y": (x << 2000) + 8}

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(100)))


def certified(text: str) -> bytes:
    return bytes(pfns.certify(text, timeout=60))


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_forked_process_works() -> None:
    expected = certified(ALIGN)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(certified, [ALIGN]).get(60) == expected


def test_a_thread_with_a_small_stack() -> None:
    text = "input x\noutput y\nrequire y = " + "(" * 5000 + "x" + " + 1)" * 5000
    previous = threading.stack_size(128 << 10)
    try:
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(lambda: proved(text).eval(x=0)).result() == {"y": 5000}
    finally:
        threading.stack_size(previous)
