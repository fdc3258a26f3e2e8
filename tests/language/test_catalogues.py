"""A missing, stale or inconsistent translation fails here. `python -m tools.messages` lists the same faults."""

from copy import deepcopy
from functools import cache

import pytest

from mgcore.language import ENGLISH, LANGUAGES, speaking
from mgcore.project.names import starting_names
from mgcore.reports.names import shown_name, stored_name
from tools.messages import catalogue, checks

OTHERS = [code for code in LANGUAGES if code != ENGLISH]
read = cache(catalogue.read)


@pytest.mark.slow
def test_the_english_has_whole_messages_and_one_term_for_each_thing():
    assert list(checks.faults_in_the_english()) == []


@pytest.mark.parametrize("code", OTHERS)
def test_a_catalogue_is_complete_and_keeps_to_the_glossary(code):
    assert list(checks.faults_in(read(code))) == []


def test_each_kind_of_fault_is_found():
    french = deepcopy(read("fr"))
    french["Glossary"].string = ""
    french["Language"].flags.add("fuzzy")
    french.add("A message of the past", "Un ancien message")
    french["Build {equipment}."].string = "Construisez {matériel}."
    french["--port must be from 1 to 65535. It is {port}."].string = "--porte doit aller de 1 à 6553. Il vaut {port}."
    french["Generator"].string = "Génératrice"
    assert set(checks.faults_in(french)) == {
        ("Glossary", "It has no translation."),
        ("Language", "It has no translation."),
        ("A message of the past", "The product no longer has this message."),
        ("Build {equipment}.", "Its named values differ from the English."),
        ("--port must be from 1 to 65535. It is {port}.", "Its numbers differ from the English."),
        ("--port must be from 1 to 65535. It is {port}.", "Its keys or flags differ from the English."),
        ("Generator", 'The glossary translates "generator" as "groupe électrogène".'),
    }


@pytest.mark.parametrize("code", OTHERS)
def test_a_name_that_a_project_starts_with_survives_an_edit_of_its_table(code):
    with speaking(code):
        assert [stored_name(shown_name(name)) for name in starting_names()] == list(starting_names())
        assert shown_name("Overview") == "Overview"  # a user's name, though the catalogue has the word
