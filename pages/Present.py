"""Present: what do I take to the meeting?"""

from mfa.ui.frame import frame, require_result
from mfa.ui.views import present

projector = present.on_projector()
frame("Present", bare=projector)
result = require_result()
if projector:
    present.way_out()
else:
    present.controls(result)
present.slides(result, large=projector)
