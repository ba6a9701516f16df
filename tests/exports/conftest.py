import os
import shutil

import pytest


@pytest.fixture(scope="session")
def soffice():
    path = shutil.which("soffice")
    if path is None:
        reason = "THE WORKBOOK WAS NOT RECALCULATED: LibreOffice's soffice is not on the PATH"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return path
