"""Write the product's messages into every catalogue, and list what is still to be translated or corrected."""

import sys

from mgcore.language import ENGLISH, LANGUAGES
from tools.messages import catalogue, checks


def main() -> int:
    faults = list(checks.faults_in_the_english())
    for code in LANGUAGES.keys() - {ENGLISH}:
        catalogue.write(code, catalogue.read(code))
        faults += [f'{code}.po: "{english}" {fault}' for english, fault in checks.faults_in(catalogue.read(code))]
    print("\n".join(sorted(faults)) or "Every catalogue is complete.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
