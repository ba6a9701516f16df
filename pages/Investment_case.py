"""Investment case: does it pay, and how sure are we?"""

from functools import partial

from mfa.report import wording
from mfa.report.advice import recommendation
from mfa.report.caveats import caveats
from mfa.ui import display, markup
from mfa.ui.frame import frame, require_result, warnings
from mfa.ui.views import investment, risk

frame("Investment case")
result = require_result()
markup.answer(f"{recommendation(result)}.")
display.figures(wording.case_figures(result))
warnings(result)
markup.small_print(wording.conventions(result), *caveats(result))

views = {
    "Break-even": investment.break_even,
    "Future value": investment.future_value,
    "Savings": investment.savings,
    "Where the saving comes from": investment.source_of_saving,
    "Cost of waiting": investment.cost_of_waiting,
    "How sure are we": risk.how_sure,
}
display.tabs("case-tab", {name: partial(view, result) for name, view in views.items()})
