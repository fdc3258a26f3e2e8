"""Small runs that between them call every kernel, so that numba compiles each before anyone waits for it."""

from collections.abc import Callable

import mgcore


def village() -> None:
    mgcore.funding(project := mgcore.load_project("village"), mgcore.size(project).design)


def one_year() -> None:
    mgcore.dispatch(mgcore.load_project("timbila"))


def weak_grid() -> None:
    mgcore.size(mgcore.new_project("A", -13.2, 31.4, 20, settings={"utility.hours_a_day": 8}))


def river() -> None:
    stream = {"hydro.head_m": 30, "hydro.monthly_flow_l_s": [100] * 12, "design.hydro_kw": 10}
    mgcore.simulate(mgcore.load_project("timbila", stream))


def survey() -> None:
    mgcore.simulate(mgcore.load_project("wasini"))


def growth() -> None:
    mgcore.plan(mgcore.load_project("wajir", {"plan.effort": 0.02}))


def gensets() -> None:
    mgcore.gensets(mgcore.load_project("mpigamiti", {"gensets.days": "usual", "gensets.most": 1}))


def layout() -> None:
    mgcore.layout(project := mgcore.load_project("timbila", {"layout.make_up_buildings": True}))
    north, east = project.site.latitude, project.site.longitude
    road, pond = [(-20, 0), (20, 1)], [(2, 2), (2, 8), (8, 8), (8, 2), (2, 2)]  # in steps of about 11 m
    terrain = {
        "latitude": [north + up / 1e4 for up, _ in road + pond],
        "longitude": [east + across / 1e4 for _, across in road + pond],
        "points": [len(road), len(pond)],
        "kinds": "ra",
    }
    mgcore.layout(mgcore.with_values(project, {"layout.terrain": terrain}))


# Each list can have a core of its own. Keep two forms of a kernel in one list, since numba does not lock its files.
Rehearsal = Callable[[], None]
FOR_SIZING: list[list[Rehearsal]] = [[village], [one_year, growth]]  # the first page tries building in stages
FOR_EVERY_STUDY: list[list[Rehearsal]] = [[village, weak_grid], [layout], [one_year, river, survey, gensets], [growth]]
