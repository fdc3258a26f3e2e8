"""The table that makes a project one institution, and not a village."""

from mgcore.language import msg
from mgcore.project import fields as f

KINDS = {
    "hospital": msg("Hospital"),
    "clinic": msg("Clinic"),
    "school": msg("School"),
    "camp": msg("Camp"),
    "farm": msg("Farm"),
}


class Institution(f.Table):
    kind: str | None = f.choice(
        "Kind of institution",
        KINDS,
        help="An institution uses all the energy itself. It has no poles, no customers and no tariff.",
        blank="the project is a village",
    )
