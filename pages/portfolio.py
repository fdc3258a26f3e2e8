"""Size and rank many sites."""

from mgcore.reports.portfolio import left_out
from mgcore.ui import frame
from mgcore.ui.views import portfolio as portfolio_view
from mgcore.ui.widgets import show

project = frame.start_page("portfolio")
portfolio_view.portfolio(project)
show.warnings((), left_out(project))
