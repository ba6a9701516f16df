"""Data: is my file read correctly?"""

from mfa.ui.draft import current_draft
from mfa.ui.frame import frame
from mfa.ui.views import review, upload

frame("Data").show_notices()
if draft := current_draft():
    review.review(draft)
else:
    upload.summary()
    upload.uploader()
    upload.study_data()
