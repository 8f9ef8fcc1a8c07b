import gc
import os

from hypothesis import settings

# Tests already run side by side, and the matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("LITHODES_THREADS", "1")
# A worker holds millions of objects by the end, and would sweep them all far too often.
gc.set_threshold(200_000)

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")
