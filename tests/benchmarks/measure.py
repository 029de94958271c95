import time


def best_time(function, repeats=3):
    """The shortest of a few runs, in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def target(text, is_met):
    print(f"{'met   ' if is_met else 'MISSED'} {text}", flush=True)
    return bool(is_met)
