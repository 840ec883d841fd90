"""The module as a guest in someone's interpreter."""

import concurrent.futures
import os
import pickle
import subprocess
import sys
import tempfile
import unittest

import infgmres
from problems import B, ROOT, TERMS, VALUES, exact, expect_close, python


class Process(unittest.TestCase):
    def expect_success(self, script, ranks=None):
        done = python(script, ranks)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def test_ctrl_c_stops_a_sweep_and_leaves_the_module_usable(self):
        done = self.expect_success("""
import signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
infgmres.solve(TERMS, B, 1)
threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    infgmres.solve(TERMS, B, np.linspace(1, 9, 300_000), method="direct")
except KeyboardInterrupt:
    print("stopped")
expect_close(infgmres.solve(TERMS, B, VALUES).x(3), exact(3))
""")
        self.assertEqual(done.stdout, "stopped\n")

    def test_progress(self):
        lines = []
        infgmres.solve(TERMS, B, VALUES, progress=lines.append)
        self.assertIn("Factorizing A(mu) at mu = 7", lines)
        script = "infgmres._progress.Reporter.QUIET_SECONDS = 0; infgmres.solve(TERMS, B, VALUES, progress={})"
        self.assertIn("Factorizing", self.expect_success(script.format(True)).stderr)
        self.assertEqual(self.expect_success(script.format(False)).stderr, "")

    def test_a_pickled_result_keeps_its_arrays(self):
        result = infgmres.solve(TERMS, B, VALUES)
        copy = pickle.loads(pickle.dumps(result))
        self.assertEqual(copy.norm.tolist(), result.norm.tolist())
        self.assertRaisesRegex(infgmres.InputError, "no basis", copy.x, 3)

    def test_threads_take_turns(self):
        with concurrent.futures.ThreadPoolExecutor(3) as pool:
            for mu, x in zip(range(3, 9), pool.map(lambda mu: infgmres.solve(TERMS, B, VALUES).x(mu), range(3, 9))):
                expect_close(x, exact(mu))

    def test_mpi_belongs_to_mpi4py(self):
        self.expect_success("""
from mpi4py import MPI
world = MPI.COMM_WORLD
own = infgmres.solve(TERMS, B * (1 + world.rank), VALUES)
expect_close(own.x(30), exact(30) * (1 + world.rank))
shared = infgmres.solve(TERMS, B, VALUES, outputs=C, comm=world)
expect_close(shared.x(5), exact(5))
expect_close(shared.reduced()(5)[0], exact(5) @ C)
for b, message in [(B * (1 + world.rank), "differ in their b"), (B[world.rank:], "b has the shape")]:
    try:
        infgmres.solve(TERMS, b, VALUES, comm=world)
        sys.exit("no error")
    except infgmres.InputError as error:
        assert message in str(error), error
MPI.Finalize()
try:
    own.x(3)
    sys.exit("no error")
except infgmres.RunError:
    pass
""", ranks=2)

    def test_an_exception_on_one_rank_reaches_all(self):
        self.expect_success("""
from mpi4py import MPI
world = MPI.COMM_WORLD
try:
    infgmres.solve(TERMS, B, VALUES, comm=world, progress=lambda line: 1 / 0)
    sys.exit("no error")
except (ZeroDivisionError, infgmres.RunError) as error:
    assert isinstance(error, ZeroDivisionError) if world.rank == 0 else "on rank 0: ZeroDivisionError" in str(error)
expect_close(infgmres.solve(TERMS, B, VALUES, comm=world).x(5), exact(5))
""", ranks=2)

    def test_mpi4py_and_mpirun_work_afterwards(self):
        self.expect_success("""
result = infgmres.solve(TERMS, B, VALUES)
from mpi4py import MPI
assert MPI.COMM_WORLD.allreduce(1) == 1
done = subprocess.run([os.environ["MPIEXEC"], "-n", "2", os.environ["INFGMRES"], "--validate",
                       ROOT / "prm/absorbing_1d.prm"], capture_output=True, text=True, check=True)
assert "on 2 ranks" in done.stdout
""")

    def test_the_script_of_the_manual(self):
        script = ROOT / "examples/python/response.py"
        self.assertIn(script.read_text(), (ROOT / "docs/python.md").read_text())
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run([sys.executable, "-B", script], cwd=folder, capture_output=True, text=True)
            self.assertIn("2000 of 2000 solved", done.stdout, done.stderr)
            self.assertEqual(os.listdir(folder), ["response.png"])
