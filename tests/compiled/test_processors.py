"""The vector code on lesser processors than this one, and its instructions on greater ones."""

import os
import platform
import subprocess
import sys

import llvmlite.binding as llvm
import numpy as np
import pytest
from support import ROOT

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="these are x86 features")

PROGRAM = """
import sys
import numpy as np
from pace.compiled import vectors as v
from pace.compiled.intrinsics import span
from pace.compiled.jit import kernel

def work(data, pattern, rows, words, out):
    table, wide = v.load(data, 0), v.doubled(v.load_wide(data, 0))
    v.store(out, 0, v.shuffle(table, v.load_like(v.doubled(wide), pattern, 0)))
    v.store(out, 128, v.narrowed(v.high_product(v.load_wide(words, 0), words[0])))
    v.transpose(data, rows, 32, span(out, 160, 512), 16)
    vector = v.load_wide(words, 0)
    return v.total(vector), v.largest(v.masked(vector, v.load_wide(data, 0)))

rng = np.random.default_rng(0)
data, words = rng.integers(0, 256, 512, np.uint8), rng.integers(0, 2**16, 32, np.uint16)
pattern = rng.choice([*range(16), v.NO_LANE], 128).astype(np.uint8)
given = data, pattern, rng.permutation(16).astype(np.uint16), words, np.zeros(672, np.uint8)
if sys.argv[1] == "compile":
    from pace.compiled import calling
    from pace.compiled.lowering.compiler import compile_kernel
    sys.stdout.buffer.write(compile_kernel(work, calling.flatten(given, []), "work").machine_code)
else:
    assert kernel(work)(*given) == (words.sum(), words[data[:32] > 0].max())
    shuffled = np.where(pattern < 16, data[pattern % 16], 0)
    products = words.astype(int) * words[0] >> 16 & 255
    assert (given[-1] == [*shuffled, *products, *data.reshape(16, 32)[given[2]].T.flat]).all()
"""
AVX2 = "+ssse3,+sse4.1,+sse4.2,+avx,+avx2"
AVX512 = f"{AVX2},+avx512f,+avx512bw"


def run(tmp_path, features, action):
    (script := tmp_path / "script.py").write_text(PROGRAM)
    settings = {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": features}
    places = {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, script, action], env=os.environ | settings | places, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


@pytest.mark.parametrize("features", ["", "+ssse3", AVX2, AVX512])
def test_the_same_results(tmp_path, features):
    host = llvm.get_host_cpu_features()
    if not all(host.get(feature[1:], True) for feature in features.split(",")):
        pytest.skip("this processor lacks the feature")
    run(tmp_path, features, "run")


def test_avx512_shuffles_64_bytes(tmp_path):
    def wide_shuffles(features):
        """An EVEX prefix with a length of 512 bits, and the opcode of `vpshufb`."""
        code = np.frombuffer(run(tmp_path, features, "compile"), np.uint8)
        prefix, table, _, length, opcode = (code[at : len(code) - 4 + at] for at in range(5))
        return np.sum((prefix == 0x62) & (table & 7 == 2) & (length & 0x60 == 0x40) & (opcode == 0))

    assert (wide_shuffles(AVX2), wide_shuffles(AVX512)) == (0, 2)
