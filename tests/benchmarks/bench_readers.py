"""The readers' time grows in step with a file, and a file too large is refused at once.

Run with: python tests/benchmarks/bench_readers.py
"""

import io
import logging
import tempfile
import time
import zipfile
from functools import partial
from pathlib import Path

import lasio
import numpy as np
import pandas as pd

from petro_models.readers import LIMITS, ReadError, read_core, read_log

logging.getLogger("lasio").setLevel(logging.ERROR)

CURVES = ["RT.OHMM", "PHIT.%", "GR.GAPI", *(f"C{i}." for i in range(6))]


def seconds(work):
    """The best of three, in processor time, which other programs hardly disturb."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def table(rows):
    values = np.random.default_rng(0).uniform(2, 30, (rows, len(CURVES))).round(4)
    names = [curve.partition(".")[0] for curve in CURVES]
    return pd.DataFrame(values, pd.Index(np.arange(rows) / 2, name="DEPT"), names)


def las(rows, wrapped=False):
    curves = "".join(f"{curve} :\n" for curve in ["DEPT.M", *CURVES])
    lines = table(rows).to_csv(sep=" ", header=False).splitlines()
    data = "\n".join(line.replace(" ", "\n", int(wrapped)) for line in lines)
    wrap = "YES" if wrapped else "NO"
    return f"~V\nVERS. 2.0 :\nWRAP. {wrap} :\n~C\n{curves}~A\n{data}\n".encode()


def workbook(rows):
    table(rows).to_excel(file := io.BytesIO())
    return file.getvalue()


def core(rows):
    lines = (f"P{i};21,5;19,2;100;1\n;;;50;4,1\n" for i in range(rows // 2))
    return f"Plug;Porosity (%);F;Sw (%);RI\n{''.join(lines)}".encode()


def with_lasio(data):
    return lasio.read(data.decode())


def growth():
    print("Microseconds a row, which stay level if growth is linear")
    print(f"{'':26}{'rows':>8}{'×1':>8}{'×4':>8}{'×16':>8}")
    for name, make, read, rows in [
        ("read_log, LAS", las, read_log, 5000),
        ("lasio.read, the same file", las, with_lasio, 5000),
        ("read_log, wrapped LAS", partial(las, wrapped=True), read_log, 5000),
        ("read_log, CSV", lambda n: table(n).to_csv().encode(), read_log, 5000),
        ("read_log, xlsx", workbook, read_log, 500),
        ("read_core, decimal commas", core, read_core, 2500),
    ]:
        sizes = (rows, 4 * rows, 16 * rows)
        each = [seconds(partial(read, make(n))) / n * 1e6 for n in sizes]
        print(f"{name:26}{rows:8}" + "".join(f"{x:8.1f}" for x in each))


def refuse(source):
    try:
        read_log(source)
    except ReadError as error:
        if "too large" in str(error):
            return
    raise AssertionError("The file was not refused for its size")


def refusal():
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as book,
        book.open("xl/worksheets/sheet1.xml", "w") as sheet,
    ):
        for _ in range(2 * LIMITS["unpacked_bytes"] // 10**6):
            sheet.write(b" " * 10**6)
    print("\nMilliseconds to refuse a file at twice the limit")
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder) / "huge.las").open("wb") as file:
            file.truncate(2 * LIMITS["log_bytes"])
        for name, source in [
            ("bytes on disk", path),
            ("unpacked workbook", packed.getvalue()),
            ("rows", b"1,2\n" * 2 * LIMITS["rows"]),
        ]:
            print(f"{name:26}{seconds(partial(refuse, source)) * 1e3:8.2f}")


if __name__ == "__main__":
    growth()
    refusal()
