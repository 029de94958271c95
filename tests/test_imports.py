import subprocess
import sys

from tests.support import ROOT


def test_the_library_never_imports_streamlit():
    code = "import sys, cztqd_core as c; c.simulate(c.Scenario()); sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_the_first_page_does_not_wait_for_pandas():
    code = "import sys; from tests import apptest; assert apptest.charts(apptest.open_page(noise__shots=0))"
    code += "; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
